// The values that an attribute can have, in an element or in a block tag.
import { fillTag } from '../../components/fill-tag.js'
import { fileNames, partialTag } from '../../helpers/partial.js'
import type { Span } from '../../template/parse/type-text.js'
import { nameKey } from '../../template/render/names.js'
import type { ComponentDoc, PropDoc } from '../catalog.js'
import { DEFAULT_SLOT } from '../check/outline.js'
import { assetValues } from '../html-data.js'
import { statementUse } from './block-tags.js'
import { elementsAround, useOf } from './elements.js'
import { componentChoices, componentOf, tagOfUse, type TagUse } from './helper-tags.js'
import type { OpenTemplate } from './open-template.js'
import { plainChoices, type Choice, type Subject } from './subject.js'
import { templateSubject } from './templates.js'
import { typedChoice } from './typed-names.js'

const FIELD_ATTRIBUTES = ['th-for', 'th-error-for']
const FIELD_ELEMENTS = ['editor', 'display']

export function valueSubject (template: OpenTemplate, use: TagUse, attribute: string, span: Span): Subject {
  const { project } = template
  const isPartialName = tagOfUse(project, use) === partialTag && ['name', 'fallback'].includes(attribute)

  if (isPartialName) return templateSubject(template, span, name => fileNames(project.engine, name))
  return { ...span, choices: () => valueChoices(template, use, attribute) }
}

function valueChoices (template: OpenTemplate, use: TagUse, attribute: string): Choice[] {
  const { project } = template
  const tag = tagOfUse(project, use)

  if (tag === fillTag) return attribute === 'name' ? slotChoices(template) : []
  if (tag === project.engine.tags.statement('component') && attribute === 'is') return componentChoices(project)

  const isField = FIELD_ATTRIBUTES.includes(attribute) || (FIELD_ELEMENTS.includes(use.name) && attribute === 'for')
  if (isField) return template.types().fields().map(field => typedChoice(field, 'Field'))

  const component = componentOf(project, use)
  const prop = component?.props?.find(doc => nameKey(doc.attribute) === nameKey(attribute))
  if (component && prop) return plainChoices(propValues(template, component, prop), 'EnumMember')

  return plainChoices(assetValues(project)[`${use.name} ${attribute}`] ?? [], 'EnumMember')
}

function propValues ({ workspace }: OpenTemplate, { file }: ComponentDoc, { prop }: PropDoc): Set<string> {
  const { names, literals, others } = prop.type
  return new Set([
    ...literals.filter(value => value !== null).map(String),
    ...names.includes('boolean') ? ['true', 'false'] : [],
    ...others.length > 0 ? workspace.valuesOf(file.path, prop.name) : []
  ])
}

/** Those of the component or `<defer>` around the cursor, in whichever way that is written. */
function slotChoices (template: OpenTemplate): Choice[] {
  const around = [
    ...elementsAround(template).map(element => ({ start: element.start, use: useOf(element) })),
    ...template.openStatements().map(tag => ({ start: tag.start, use: statementUse(template, tag) }))
  ]
  const innermostFirst = around.sort((a, b) => b.start - a.start)
  const { project } = template
  const { use } = innermostFirst.find(({ use }) => componentOf(project, use) ?? tagOfUse(project, use)?.slots) ?? {}
  if (use === undefined) return []

  const component = componentOf(project, use)
  if (component === undefined) return plainChoices(tagOfUse(project, use)?.slots ?? [], 'EnumMember')

  const { tag, file, slots } = component
  return slots.filter(name => name !== DEFAULT_SLOT).map(name => ({
    name,
    kind: 'EnumMember',
    describe: () => `A slot of \`<${tag}>\`.`,
    declaration () {
      const { lineno, colno } = file.source.positionOf(Math.max(file.source.text.indexOf(`slots.${name}`), 0))
      return { path: file.path, line: lineno + 1, column: colno + 1 }
    }
  }))
}
