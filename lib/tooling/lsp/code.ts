// What the cursor is at inside `{{ }}` or `{% %}`.
import { TYPE_NAMES } from '../../components/props.js'
import { typeImportsOf } from '../../template/parse/type-import.js'
import type { Span } from '../../template/parse/type-text.js'
import { statementChoices, statementUse } from './block-tags.js'
import { readCodeBefore } from './code-before.js'
import { attributeChoices, tagOfUse } from './helper-tags.js'
import type { NunjucksTag } from './nunjucks-tags.js'
import type { OpenTemplate } from './open-template.js'
import { distinct, nameOnly, plainChoices, wordAt, type Choice, type Subject } from './subject.js'
import { blockChoices, exportChoices, templateSubject } from './templates.js'
import { nameSubject, typedChoice } from './typed-names.js'
import { valueSubject } from './values.js'

const LOADING = ['extends', 'include', 'import', 'from']

// Each of these matches the code between a statement's name and the word at the cursor.
const IMPORTED_FROM = /^\s*["']([^"']+)["']\s+import\s(?:[^]*,)?\s*$/
const NEW_NAME: Record<string, RegExp | undefined> = {
  for: /^[\s\w,]*(?<!\bin\s[^]*)$/,
  set: /^[^=]*$/,
  macro: /^[^=]*$|,\s*$/,
  import: /^\s*type\b|\bas\s+$/,
  from: /\bas\s+$/,
  props: /^\s*$|,\s*$/
}

export function codeSubject (template: OpenTemplate, tag: NunjucksTag): Subject | undefined {
  const { text, offset, project } = template
  const word = wordAt(text, offset, /[\p{ID_Continue}$]/u, tag.inside)
  const code = text.slice(tag.inside.start, word.start)
  if (tag.kind === 'statement' && code.trim() === '') return { ...word, choices: () => statementChoices(template) }

  const afterName = code.slice(code.indexOf(tag.name) + tag.name.length)
  const { stringStart, target, depth } = readCodeBefore(afterName)
  if (stringStart !== undefined) return stringSubject(template, tag, afterName.slice(0, stringStart - 1))
  // The dot is that of a number.
  if (/^\d+$/.test(target ?? '')) return undefined

  const among = (choices: () => Choice[]): Subject => ({ ...word, choices })
  if (tag.name === 'props' && /[:|<]\s*$/.test(afterName) && !/=[^,]*$/.test(afterName)) {
    return among(() => typeChoices(template))
  }
  if (/\|\s*$/.test(afterName) || (tag.name === 'filter' && afterName.trim() === '')) {
    return among(() => template.types().filters().map(filter => typedChoice(filter, 'Function')))
  }
  if (/\bis\s+(?:not\s+)?$/.test(afterName)) {
    return among(() => plainChoices(Object.keys(project.engine.env.tests), 'Function'))
  }
  if (tag.name === 'block') return among(() => blockChoices(template))

  const from = tag.name === 'from' ? IMPORTED_FROM.exec(afterName)?.[1] : undefined
  if (from !== undefined) return among(() => exportChoices(template, from))

  const name = nameSubject(template, word, target)
  if (Object.hasOwn(NEW_NAME, tag.name) && NEW_NAME[tag.name]?.test(afterName)) return { ...name, choices: () => [] }

  const mayBeArgument = tag.kind === 'statement' && depth === 0 && /^\s+$|[,"']\s*$/.test(afterName)
  return mayBeArgument ? withArguments(template, tag, name) : name
}

/** `before` is the code between the statement's name and the opening quote. */
function stringSubject (template: OpenTemplate, tag: NunjucksTag, before: string): Subject | undefined {
  if (tag.kind !== 'statement') return undefined

  const span: Span = wordAt(template.text, template.offset, /[^\s"'%}]/, tag.inside)
  if (LOADING.includes(tag.name)) return /^\s*type\b/.test(before) ? undefined : templateSubject(template, span)

  const use = statementUse(template, tag)
  const helper = tagOfUse(template.project, use)
  const attribute = before.trim() === '' ? helper?.firstArgument : /([\w-]+)\s*=\s*$/.exec(before)?.[1]
  return attribute === undefined ? undefined : valueSubject(template, use, attribute, span)
}

/** Where a helper's block tag can have a named argument, it can as well have a variable. */
function withArguments (template: OpenTemplate, tag: NunjucksTag, variable: Subject): Subject {
  const use = statementUse(template, tag)
  const all = attributeChoices(template.project, use)

  const isNamed = /^\s*=(?!=)/.test(template.text.slice(variable.end, tag.inside.end))
  if (isNamed) return { ...variable, find: undefined, choices: () => all.map(nameOnly) }

  const absent = all.filter(({ name }) => !use.attributes.has(name))
  return { ...variable, choices: () => distinct([...absent, ...variable.choices()]) }
}

function typeChoices ({ file }: OpenTemplate): Choice[] {
  const imported = typeImportsOf(file.tree).flatMap(({ names }) => names.map(({ name }) => name))
  return [...plainChoices(imported, 'Interface'), ...plainChoices(TYPE_NAMES, 'Keyword')]
}
