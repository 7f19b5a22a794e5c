// The names of block tags, and what a helper's block tag says so far.
import { endTagOf, END_TAGS, helperName } from '../../template/parse/parser.js'
import { helperChoice, type TagUse } from './helper-tags.js'
import type { NunjucksTag } from './nunjucks-tags.js'
import type { OpenTemplate } from './open-template.js'
import { distinct, plainChoices, type Choice } from './subject.js'

const NUNJUCKS = [...END_TAGS.keys(), 'extends', 'include', 'import', 'from']
const BRANCHES = new Map([['if', ['elif', 'else']], ['for', ['else']], ['switch', ['case', 'default']]])

const FIRST_ARGUMENT = /^\s*\w+\s+["']([^"']*)/
const NAMED_ARGUMENT = /([\w-]+)\s*=(?!=)\s*(?:["']([^"']*))?/g

export function statementChoices (template: OpenTemplate): Choice[] {
  const { tags, env } = template.project.engine
  const open = template.openStatements().at(-1)?.name
  const next = open === undefined ? [] : [endTagOf(open), ...BRANCHES.get(open) ?? []]

  return distinct([
    ...plainChoices(next, 'Keyword').map(choice => ({ ...choice, isUrgent: true })),
    ...plainChoices(NUNJUCKS, 'Keyword'),
    ...plainChoices(env.extensionsList.flatMap(extension => extension.tags ?? []), 'Keyword'),
    ...tags.statementNames().map(name => helperChoice(name, tags.statement(helperName(name))!))
  ])
}

export function statementUse (template: OpenTemplate, tag: NunjucksTag): TagUse {
  const name = helperName(tag.name)
  const code = template.insideOf(tag)
  const attributes = new Map(Array.from(code.matchAll(NAMED_ARGUMENT), ([, key = '', value = '']) => [key, value]))

  const firstName = template.project.engine.tags.statement(name)?.firstArgument
  const first = FIRST_ARGUMENT.exec(code)?.[1]
  if (firstName !== undefined && first !== undefined) attributes.set(firstName, first)
  return { name, attributes, isElement: false }
}
