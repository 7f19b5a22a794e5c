// The elements of half-typed HTML.
import type { Node as Element } from 'vscode-html-languageservice'
import type { TagUse } from './helper-tags.js'
import type { OpenTemplate } from './open-template.js'

/** The elements around the cursor, innermost first. */
export function elementsAround (template: OpenTemplate): Element[] {
  const around: Element[] = []
  for (let element: Element | undefined = template.element(); element?.parent; element = element.parent) {
    const isOpen = template.offset <= element.end || !Reflect.get(element, 'closed')
    if (element.tag !== undefined && isOpen) around.push(element)
  }
  return around
}

export function useOf ({ tag = '', attributes = {} }: Element): TagUse {
  const entries = Object.entries(attributes).map(([name, value]) => {
    return [name.toLowerCase(), value?.replace(/^["']|["']$/g, '') ?? ''] as const
  })
  return { name: tag.toLowerCase(), attributes: new Map(entries), isElement: true }
}
