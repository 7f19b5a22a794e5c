// Describes tags and components in VS Code's format for HTML custom data.
import type { Tag } from '../template/compile/registry.js'
import { catalogOf, type CatalogEntry, type PropEntry } from './catalog.js'
import { DEFAULT_SLOT } from './check/outline.js'
import type { Project } from './check/project.js'

interface Entry {
  name: string
  description?: { kind: 'markdown', value: string }
}

interface AttributeData extends Entry {
  values?: Array<{ name: string }>
  /** `v` is the editor's own name for an attribute that takes no value. */
  valueSet?: 'v'
}

interface TagData extends Entry {
  attributes: AttributeData[]
}

export interface HtmlData {
  version: 1.1
  tags: TagData[]
  globalAttributes: AttributeData[]
}

export function htmlData (projects: readonly Project[]): HtmlData {
  const tags = new Map<string, TagData>()
  const attributes = new Map<string, Set<string>>()
  for (const project of projects) {
    const { engine: { tags: registry }, views } = project
    const catalog = catalogOf(project)
    const values: Record<string, string[] | undefined> = {
      'scripts at': ['head', 'body'],
      'scripts needs': views.assets.libraries.all().map(({ name }) => name),
      'styles needs': views.assets.libraries.all().map(({ name }) => name),
      [`${views.components.prefix}component is`]: catalog.map(({ name }) => name),
      [`${views.components.prefix}slot name`]: [...new Set(catalog.flatMap(({ slots }) => slots))].filter(name => name !== DEFAULT_SLOT).sort()
    }
    const helpers = registry.elementNames().map(name => helperData(name, registry.element(name)!, attribute => values[`${name} ${attribute}`]))
    for (const tag of [...helpers, ...catalog.map(componentData)]) if (!tags.has(tag.name)) tags.set(tag.name, tag)
    // An entry for `input` would hide the editor's own, so attribute helpers are offered everywhere and say where they belong.
    for (const selector of registry.selectors()) {
      const [element, name] = selector.slice(0, -1).split('[') as [string, string]
      const tag = registry.attribute(element, name)!
      const add = (attribute: string, text: string): unknown => attributes.set(attribute, (attributes.get(attribute) ?? new Set<string>()).add(text))
      const others = Object.entries(tag.attributes ?? {}).filter(([other]) => other !== name)
      const list = others.map(([other, text]) => `\n- \`${other}\`: ${literal(text)}`).join('')
      add(name, `${element && `On \`<${element}>\`: `}${literal([tag.description, tag.attributes?.[name]].filter(Boolean).join(' '))}${list && `\n${list}`}`)
      for (const [other, text] of others) if (other.startsWith('th-')) add(other, `With \`${name}\`: ${literal(text)}`)
    }
  }
  return { version: 1.1, tags: [...tags.values()], globalAttributes: [...attributes].map(([name, texts]) => entry(name, ...texts)) }
}

function helperData (name: string, { description = '', attributes = {}, flags = [] }: Tag, valuesOf: (attribute: string) => string[] | undefined): TagData {
  const all = { ...Object.fromEntries(flags.map(flag => [flag, ''])), ...attributes }
  return {
    ...entry(name, literal(description)),
    attributes: Object.entries(all).map(([key, text]) => ({ ...entry(key, literal(text)), ...choices(valuesOf(key) ?? [], flags.includes(key)) }))
  }
}

function componentData ({ tag, file, description, props = [], slots }: CatalogEntry): TagData {
  const list = props.map(prop => `- \`${prop.attribute}\`: ${describeProp(prop)}`).join('\n')
  const slotNames = slots.length === 0 ? '' : `Slots: ${slots.map(name => `\`${name}\``).join(', ')}.`
  return {
    ...entry(tag, literal(description), list, slotNames, `\`${file.source.name}\``),
    attributes: props.map(described => {
      const { names, literals } = described.prop.type
      const isFlag = names.length === 1 && names[0] === 'boolean' && literals.length === 0
      // A flag that is on by default is only ever written to turn it off.
      const values = isFlag && described.fallback === 'true' ? ['false', 'true'] : literals.filter(value => value !== null).map(String)
      return { ...entry(described.attribute, describeProp(described)), ...choices(values, isFlag) }
    })
  }
}

function describeProp ({ prop, type, fallback }: PropEntry): string {
  return `\`${type}\`, ${prop.required ? 'required' : fallback === undefined ? 'optional' : `default \`${fallback}\``}`
}

function choices (values: string[], isFlag: boolean): Pick<AttributeData, 'values' | 'valueSet'> {
  return values.length > 0 ? { values: values.map(name => ({ name })) } : isFlag ? { valueSet: 'v' } : {}
}

function entry (name: string, ...paragraphs: string[]): Entry {
  const value = paragraphs.filter(text => text !== '').join('\n\n')
  return value === '' ? { name } : { name, description: { kind: 'markdown', value } }
}

/** Markdown would take a `<form>` outside backticks for HTML, and the editor would drop it. */
function literal (text: string): string {
  return text.replace(/(`+)[^]*?\1|</g, match => match === '<' ? '\\<' : match)
}
