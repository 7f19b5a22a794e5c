// What the cursor is at in HTML: the name of an element, an attribute, or its value.
import type { Node as Element } from 'vscode-html-languageservice'
import { nameKey } from '../../template/render/names.js'
import { elementsAround, useOf } from './elements.js'
import { attributeChoices, componentChoice, elementChoices, helperChoice } from './helper-tags.js'
import { TokenType } from './libraries.js'
import type { OpenTemplate } from './open-template.js'
import { nameOnly, wordAt, type Choice, type Subject } from './subject.js'
import { valueSubject } from './values.js'

export function markupSubject (template: OpenTemplate): Subject | undefined {
  const { offset } = template
  const element = template.element()
  const scanner = template.scannerAt(element.start)
  let attribute = ''
  let previous = TokenType.Content

  for (let token = scanner.scan(); token !== TokenType.EOS; token = scanner.scan()) {
    const span = { start: scanner.getTokenOffset(), end: scanner.getTokenEnd() }
    if (span.start > offset) break
    if (token === TokenType.AttributeName) attribute = scanner.getTokenText().toLowerCase()

    if (offset <= span.end) {
      switch (token) {
        case TokenType.StartTagOpen: case TokenType.StartTag:
          if (offset === span.start) continue
          return elementSubject(template, element)
        case TokenType.EndTag:
          return { ...elementSubject(template, element), choices: () => [] }
        case TokenType.AttributeName:
          return attributeSubject(template, element)
        case TokenType.AttributeValue:
          return inValue(template, element, attribute, span.start, scanner.getTokenText())
        case TokenType.Whitespace:
          if (offset > span.start && isBeforeAttribute(previous)) return attributeSubject(template, element)
      }
    }
    if (token !== TokenType.Whitespace) previous = token
  }
  return undefined
}

function isBeforeAttribute (previous: TokenType): boolean {
  return [TokenType.StartTag, TokenType.AttributeName, TokenType.AttributeValue].includes(previous)
}

function elementSubject (template: OpenTemplate, element: Element): Subject {
  const { project } = template
  const { prefix } = project.views.components
  const parent = elementsAround(template).find(each => each !== element || each.startTagEnd! < template.offset)

  function find (written: string): Choice | undefined {
    const name = written.toLowerCase()
    const tag = project.engine.tags.element(name)
    if (tag === undefined) return undefined
    return tag.exists ? componentChoice(project, name.slice(prefix.length), name) : helperChoice(name, tag)
  }

  const choices = (): Choice[] => elementChoices(project, parent?.tag?.toLowerCase())
  return { ...wordAt(template.text, template.offset, /[^\s<>/{]/), choices, find }
}

function attributeSubject (template: OpenTemplate, element: Element): Subject {
  const { text } = template
  const word = wordAt(text, template.offset, /[^\s<>/="'{}]/)
  const use = useOf(element)
  const all = attributeChoices(template.project, use)

  const written = new Set([...use.attributes.keys()].map(nameKey))
  written.delete(nameKey(text.slice(word.start, word.end)))
  const absent = all.filter(({ name }) => !written.has(nameKey(name)))
  const hasValue = text[word.end] === '='

  return {
    ...word,
    choices: () => hasValue ? absent.map(nameOnly) : absent,
    find: wanted => all.find(({ name }) => nameKey(name) === nameKey(wanted))
  }
}

function inValue (
  template: OpenTemplate,
  element: Element,
  attribute: string,
  start: number,
  written: string
): Subject | undefined {
  const { text, offset } = template
  const isQuoted = /^["']/.test(written)
  const isClosed = isQuoted && written.length > 1 && written.endsWith(written.charAt(0))
  const inside = { start: start + Number(isQuoted), end: start + written.length - Number(isClosed) }
  if (offset < inside.start || offset > inside.end) return undefined

  return valueSubject(template, useOf(element), attribute, wordAt(text, offset, /[^\s"'<>{}]/, inside))
}
