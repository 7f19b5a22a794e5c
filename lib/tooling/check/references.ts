// Tells which templates a node names: layouts, includes, imports, partials and the `template` of a helper.
import { fileNames, partialTag } from '../../helpers/partial.js'
import { isLiteral } from '../../template/compile/attributes.js'
import type {
  AttributeNode, FromImportNode, HelperNode, ImportNode, IncludeNode, Node
} from '../../template/parse/nodes.js'
import { isHelper, stringOf } from '../../template/parse/tree.js'
import { writtenAttributes } from './attributes.js'
import type { Project } from './project.js'

export interface Reference {
  /** The first of these that exists is used. */
  names: string[]
  /** A name is computed, so any template may be used. */
  computed: boolean
  /** One of `names` must exist. */
  required: boolean
}

/** A statement of Nunjucks's that loads another template. */
export type LoadingStatement = IncludeNode | ImportNode | FromImportNode

const LOADING_STATEMENTS = new Set(['Extends', 'Include', 'Import', 'FromImport'])
const FIELD_HELPERS = ['editor', 'display']
const NAVIGATION_HELPERS = ['th-menu', 'th-breadcrumbs']

export function isLoadingStatement (node: Node): node is LoadingStatement {
  return LOADING_STATEMENTS.has(node.typename)
}

export function isPartial (node: HelperNode): boolean {
  return node.tag === partialTag
}

/** What a statement or a partial loads. */
export function referenceOf (project: Project, node: Node): Reference | undefined {
  if (isHelper(node) && isPartial(node)) return partialReference(project, node)
  if (!isLoadingStatement(node)) return undefined

  const name = stringOf(node.template)
  return name === undefined ? { names: [], computed: true, required: false } : referenceTo(name, node)
}

/** One for each name that is written out, as in `{% extends "modal.njk" if isFragment else "page.njk" %}`. */
export function possibleReferences (node: LoadingStatement): Reference[] {
  return literalChoices(node.template).map(name => referenceTo(name, node))
}

export function partialReference ({ engine }: Project, node: HelperNode): Reference {
  const { attributes, hasSpread } = writtenAttributes(node)
  const given = [...named(attributes, 'name'), ...named(attributes, 'fallback')]
  const names = literalTexts(given).flatMap(name => fileNames(engine, name))
  const mayBeOptional = !named(attributes, 'optional').every(isFalse)

  // A fallback is there for when the name finds nothing, so it must exist even beside a computed name.
  const last = given.at(-1)
  const lastIsKnown = last !== undefined && isLiteral(last)

  return {
    names,
    computed: hasSpread || !given.every(isLiteral),
    required: lastIsKnown && !hasSpread && !mayBeOptional
  }
}

/** The `template` of the forms plugin's <editor> and <display>, and of a menu or breadcrumbs. */
export function templateAttributeReferences ({ engine }: Project, node: HelperNode): Reference[] {
  const { attributes } = writtenAttributes(node)
  const templates = literalTexts(named(attributes, 'template'))
  const oneOf = (names: string[]): Reference => ({ names, computed: false, required: true })

  const hasForms = engine.tags.attribute('form', 'th-form') !== undefined
  if (hasForms && FIELD_HELPERS.includes(node.name)) {
    const names = templates.map(template => `${node.name}s/${template}`)
    return names.map(name => oneOf([`${name}.njk`, ...fileNames(engine, name)]))
  }

  const isNavigation = attributes.some(({ name }) => {
    return NAVIGATION_HELPERS.includes(name) && engine.tags.attribute(node.name, name) !== undefined
  })
  return isNavigation ? templates.map(name => oneOf(fileNames(engine, name))) : []
}

function referenceTo (name: string, node: LoadingStatement): Reference {
  const mayBeMissing = node.typename === 'Include' && node.ignoreMissing === true
  return { names: [name], computed: false, required: !mayBeMissing }
}

function literalChoices (node: Node | null | undefined): string[] {
  if (node?.typename === 'Group') return literalChoices(node.children.at(-1))
  if (node?.typename === 'InlineIf') return [...literalChoices(node.body), ...literalChoices(node.else_)]

  const name = stringOf(node)
  return name === undefined ? [] : [name]
}

function named (attributes: AttributeNode[], wanted: string): AttributeNode[] {
  return attributes.filter(({ name }) => name.toLowerCase() === wanted)
}

function literalTexts (attributes: AttributeNode[]): string[] {
  return attributes.filter(isLiteral).map(({ value }) => String(value.value))
}

function isFalse (flag: AttributeNode): boolean {
  return isLiteral(flag) && (flag.value.value === false || flag.value.value === 'false')
}
