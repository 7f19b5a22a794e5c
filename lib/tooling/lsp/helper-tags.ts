// The components and helpers that an app has, and their attributes. A tag that a plugin registers is among them.
import type { Tag } from '../../template/compile/registry.js'
import { attributeHelpers } from '../attribute-helpers.js'
import { componentDoc, type ComponentDoc, type PropDoc } from '../catalog.js'
import type { Project } from '../check/project.js'
import { describeComponent, describeProp, isFlag, toMarkdown } from '../html-data.js'
import { distinct, type Choice } from './subject.js'

/** A tag as it is written so far. */
export interface TagUse {
  /** As an element has it: in lower case, with hyphens. */
  readonly name: string
  readonly attributes: ReadonlyMap<string, string>
  /** Otherwise it is a block tag. */
  readonly isElement: boolean
}

export function elementChoices (project: Project, parent = ''): Choice[] {
  const { tags } = project.engine
  const children = [...tags.element(parent)?.children ?? []]

  return [
    ...children.map(([name, tag]) => ({ ...helperChoice(name, tag), isUrgent: true })),
    ...tags.elementNames().map(name => helperChoice(name, tags.element(name)!)),
    ...componentChoices(project, project.views.components.prefix)
  ]
}

export function componentChoices (project: Project, prefix = ''): Choice[] {
  const names = [...project.views.components.paths().keys()]
  return names.flatMap(name => componentChoice(project, name, prefix + name) ?? [])
}

export function componentChoice (project: Project, name: string, label = name): Choice | undefined {
  const path = project.views.components.paths().get(name)
  if (path === undefined) return undefined

  return {
    name: label,
    kind: 'Class',
    describe: () => describeComponent(componentDoc(project, name, project.file(path))),
    declaration: () => ({ path, line: 1, column: 1 })
  }
}

export function helperChoice (name: string, { description = '', attributes = {} }: Tag): Choice {
  const list = Object.entries(attributes).map(([attribute, text]) => `- \`${attribute}\`: ${text}`)
  return { name, kind: 'Keyword', describe: () => toMarkdown([description, '', ...list].join('\n').trim()) }
}

export function tagOfUse ({ engine: { tags } }: Project, { name, isElement }: TagUse): Tag | undefined {
  return isElement ? tags.element(name) : tags.statement(name)
}

/** The component that a tag renders, if its name is written out. */
export function componentOf (project: Project, use: TagUse): ComponentDoc | undefined {
  const { components } = project.views
  const tag = tagOfUse(project, use)

  let name: string | undefined
  if (tag === project.engine.tags.statement('component')) name = use.attributes.get('is')?.replaceAll('/', '.')
  else if (tag?.exists) name = use.name.slice(components.prefix.length)

  const path = components.paths().get(name?.toLowerCase() ?? '')
  return name === undefined || path === undefined ? undefined : componentDoc(project, name, project.file(path))
}

export function attributeChoices (project: Project, use: TagUse): Choice[] {
  const component = componentOf(project, use)
  const props = component?.props?.map(prop => propChoice(component, prop, use)) ?? []

  const tag = tagOfUse(project, use)
  const own = tag === undefined ? [] : ownAttributes(tag, use)
  return distinct([...props, ...own, ...use.isElement ? helperAttributes(project, use) : []])
}

function propChoice ({ file }: ComponentDoc, doc: PropDoc, use: TagUse): Choice {
  const { prop } = doc
  const name = use.isElement ? doc.attribute : prop.name
  const standsAlone = use.isElement && isFlag(doc) && doc.fallback !== 'true'

  return {
    name,
    kind: 'Field',
    detail: doc.type,
    isUrgent: prop.required,
    snippet: standsAlone ? undefined : withValue(name, use),
    describe: () => `\`${name}\`: ${describeProp(doc)}`,
    declaration: () => prop.at && { path: file.path, line: prop.at.lineno + 1, column: prop.at.colno + 1 }
  }
}

function ownAttributes ({ flags = [], attributes }: Tag, use: TagUse): Choice[] {
  const texts = { ...Object.fromEntries(flags.map(flag => [flag, ''])), ...attributes }

  return Object.entries(texts).map(([name, text]) => ({
    name,
    kind: 'Field',
    snippet: flags.includes(name) ? undefined : withValue(name, use),
    describe: () => toMarkdown(text)
  }))
}

/** The attribute helpers that this element can have, and the other attributes of those that it has. */
function helperAttributes (project: Project, use: TagUse): Choice[] {
  const helpers = attributeHelpers(project.engine.tags).filter(({ element }) => element === '' || element === use.name)

  return helpers.flatMap(({ attribute, tag }) => {
    const takesValue = tag.attributes?.[attribute] !== undefined
    const own: Choice = { ...helperChoice(attribute, tag), snippet: takesValue ? withValue(attribute, use) : undefined }
    return use.attributes.has(attribute) ? [own, ...ownAttributes(tag, use)] : [own]
  })
}

function withValue (name: string, { isElement }: TagUse): string {
  const text = name.replaceAll('$', '\\$')
  return isElement ? `${text}="$1"` : `${text}=$1`
}
