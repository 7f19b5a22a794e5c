// Describes tags and components in VS Code's format for HTML custom data.
import { getOrMake } from '../support/maps.js'
import type { Tag } from '../template/compile/registry.js'
import { attributeHelpers, type AttributeHelper } from './attribute-helpers.js'
import { catalogOf, type ComponentDoc, type PropDoc } from './catalog.js'
import { DEFAULT_SLOT } from './check/outline.js'
import type { Project } from './check/project.js'

interface Described {
  name: string
  description?: { kind: 'markdown', value: string }
}

interface AttributeData extends Described {
  values?: Array<{ name: string }>
  /** `v` is the editor's own name for an attribute that takes no value. */
  valueSet?: 'v'
}

interface TagData extends Described {
  attributes: AttributeData[]
}

export interface HtmlData {
  version: 1.1
  tags: TagData[]
  globalAttributes: AttributeData[]
}

/** The values to offer for an attribute of a helper, by the helper's name and the attribute's, as in `scripts at`. */
type KnownValues = Record<string, string[] | undefined>

export function htmlData (projects: readonly Project[]): HtmlData {
  const tags = new Map<string, TagData>()
  const attributes = new Map<string, Set<string>>()

  for (const project of projects) {
    for (const tag of tagsOf(project)) {
      if (!tags.has(tag.name)) tags.set(tag.name, tag)
    }

    // An entry for `input` would hide the editor's own, so attribute helpers are offered on every element.
    for (const [name, text] of attributeHelpers(project.engine.tags).flatMap(describeAttributeHelper)) {
      getOrMake(attributes, name, () => new Set()).add(text)
    }
  }

  const globalAttributes = [...attributes].map(([name, texts]) => described(name, ...texts))
  return { version: 1.1, tags: [...tags.values()], globalAttributes }
}

function tagsOf (project: Project): TagData[] {
  const { tags } = project.engine
  const catalog = catalogOf(project)
  const values = knownValues(project, catalog)

  const helpers = tags.elementNames().map(name => helperData(name, tags.element(name)!, values))
  return [...helpers, ...catalog.map(componentData)]
}

export function assetValues ({ views }: Project): KnownValues {
  const libraries = views.assets.libraries.all().map(({ name }) => name)
  return { 'scripts at': ['head', 'body'], 'scripts needs': libraries, 'styles needs': libraries }
}

function knownValues (project: Project, catalog: ComponentDoc[]): KnownValues {
  const { prefix } = project.views.components
  const slots = new Set(catalog.flatMap(component => component.slots))
  slots.delete(DEFAULT_SLOT)

  return {
    ...assetValues(project),
    [`${prefix}component is`]: catalog.map(({ name }) => name),
    [`${prefix}slot name`]: [...slots].sort()
  }
}

/** A text for the helper's own attribute, and one for each other `th-` attribute that it takes. */
function describeAttributeHelper ({ element, attribute, tag }: AttributeHelper): Array<[name: string, text: string]> {
  const others = Object.entries(tag.attributes ?? {}).filter(([name]) => name !== attribute)
  const where = element === '' ? '' : `On \`<${element}>\`: `
  const summary = [tag.description, tag.attributes?.[attribute]].filter(Boolean).join(' ')
  const list = others.map(([name, text]) => `- \`${name}\`: ${toMarkdown(text)}`).join('\n')

  const own = where + toMarkdown(summary)
  const texts: Array<[string, string]> = [[attribute, list === '' ? own : `${own}\n\n${list}`]]
  for (const [name, text] of others) {
    if (name.startsWith('th-')) texts.push([name, `With \`${attribute}\`: ${toMarkdown(text)}`])
  }
  return texts
}

function helperData (name: string, tag: Tag, values: KnownValues): TagData {
  const { description = '', flags = [] } = tag
  const texts = { ...Object.fromEntries(flags.map(flag => [flag, ''])), ...tag.attributes }

  const attributes = Object.entries(texts).map(([attribute, text]) => ({
    ...described(attribute, toMarkdown(text)),
    ...choices(values[`${name} ${attribute}`] ?? [], flags.includes(attribute))
  }))
  return { ...described(name, toMarkdown(description)), attributes }
}

function componentData (component: ComponentDoc): TagData {
  const { tag, props = [] } = component
  return { ...described(tag, describeComponent(component)), attributes: props.map(propData) }
}

/** In Markdown. */
export function describeComponent ({ file, description, props = [], slots }: ComponentDoc): string {
  const propList = props.map(prop => `- \`${prop.attribute}\`: ${describeProp(prop)}`).join('\n')
  const slotList = slots.length === 0 ? '' : `Slots: ${slots.map(name => `\`${name}\``).join(', ')}.`

  const paragraphs = [toMarkdown(description), propList, slotList, `\`${file.source.name}\``]
  return paragraphs.filter(text => text !== '').join('\n\n')
}

function propData (doc: PropDoc): AttributeData {
  const { literals } = doc.prop.type

  // A flag that is on by default is only ever written to turn it off.
  const isOnByDefault = isFlag(doc) && doc.fallback === 'true'
  const values = isOnByDefault ? ['false', 'true'] : literals.filter(value => value !== null).map(String)
  return { ...described(doc.attribute, describeProp(doc)), ...choices(values, isFlag(doc)) }
}

export function isFlag ({ type }: PropDoc): boolean {
  return type === 'boolean'
}

export function describeProp ({ prop, type, fallback }: PropDoc): string {
  if (prop.required) return `\`${type}\`, required`
  if (fallback === undefined) return `\`${type}\`, optional`
  return `\`${type}\`, default \`${fallback}\``
}

function choices (values: string[], standsAlone: boolean): Pick<AttributeData, 'values' | 'valueSet'> {
  if (values.length > 0) return { values: values.map(name => ({ name })) }
  return standsAlone ? { valueSet: 'v' } : {}
}

function described (name: string, ...paragraphs: string[]): Described {
  const value = paragraphs.filter(text => text !== '').join('\n\n')
  return value === '' ? { name } : { name, description: { kind: 'markdown', value } }
}

/** Markdown would take a `<form>` outside backticks for HTML, and the editor would drop it. */
export function toMarkdown (text: string): string {
  return text.replace(/(`+)[^]*?\1|</g, match => match === '<' ? '\\<' : match)
}
