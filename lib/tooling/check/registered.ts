// Checks a template against what is registered: filters, tests, functions, helpers, libraries and asset files.
import { readBlockOptions } from '../../assets/declare/options.js'
import { fault } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import { isLiteral } from '../../template/compile/attributes.js'
import { tagOf, type Tag } from '../../template/compile/registry.js'
import type {
  CallNode, FilterNode, FromImportNode, HelperNode, LiteralNode, MacroNode, Node, NodeList,
  SymbolNode
} from '../../template/parse/nodes.js'
import { importNames, isHelper, setNames, textOf, walk } from '../../template/parse/tree.js'
import { unknownFilter } from '../../template/render/filters.js'
import { isSlip } from '../slip.js'
import { literalBags, writtenAttributes } from './attributes.js'
import { isDamaged } from './file.js'
import type { Visit } from './visit.js'

export function checkFilter (visit: Visit, node: FilterNode): void {
  const { engine: { env }, knowsApp } = visit.project
  const name = node.name.value
  if (env.filters[name] !== undefined) return
  if (knowsApp) visit.attempt(node, () => unknownFilter(env, name))
  else visit.passOver(`the filter \`${name}\``)
}

/** `value is odd`, or `value is divisibleby(3)`. */
export function checkTest (visit: Visit, { right }: Node & { right: Node }): void {
  const { engine: { env }, knowsApp } = visit.project
  const test = right.typename === 'FunCall' ? (right as CallNode).name : right
  const name = String((test as SymbolNode).value)
  if (env.tests[name] !== undefined) return
  if (!knowsApp) return visit.passOver(`the test \`${name}\``)
  visit.report(test, fault('FST_TH_RENDER', `There is no test \`${name}\`.`, didYouMean(name, Object.keys(env.tests), 'Add it in `options.onConfigure`.')))
}

export function checkCall (visit: Visit, { name: callee, args }: CallNode): void {
  const { engine, views } = visit.project
  const name = callee.typename === 'Symbol' ? (callee as SymbolNode).value : ''
  const check = engine.functions.get(name)?.check
  if (check === undefined) return
  // The template's own function of that name wins over the registered one.
  const shared = [engine.env.globals, views.settings.given.defaultContext as Record<string, unknown> | undefined]
  if (shared.some(variables => typeof variables?.[name] === 'function') || defines(visit.file.tree, name)) return
  visit.attempt(callee, () => check(...args.children.map(arg => arg.typename === 'Literal' ? (arg as LiteralNode).value : undefined) as never[]))
}

export function checkHelper (visit: Visit, node: HelperNode): void {
  if (isDamaged(node)) return
  const { tags } = visit.project.engine
  const helpers = new Set<Tag | undefined>([tagOf(node)])
  // An element has one tag in the tree, and as many helpers as it has `th-` attributes.
  if (node.tag !== tags.statement(node.name)) {
    for (const { name } of writtenAttributes(node).attributes) helpers.add(tags.attribute(node.name, name.toLowerCase()))
  }
  for (const helper of helpers) {
    if (helper?.check !== undefined) for (const attrs of literalBags(node)) visit.attempt(node, () => helper.check!(attrs))
  }
  const taken = [...helpers].flatMap(helper => Object.keys(helper?.attributes ?? {})).filter(name => name.startsWith('th-'))
  // A helper's `check` sees only the literal ones.
  for (const attribute of writtenAttributes(node).attributes.filter(each => !isLiteral(each))) {
    const name = attribute.name.toLowerCase()
    const meant = taken.includes(name) || tags.attribute(node.name, name) !== undefined ? undefined : taken.find(known => isSlip(name, known))
    if (meant !== undefined) visit.report(node, fault('FST_TH_ATTRIBUTE', `No helper takes \`${name}\` on <${node.name}>.`, didYouMean(meant, [meant], '')))
  }
  if ((node.name === 'scripts' || node.name === 'styles') && node.tag === tags.element(node.name)) checkAssets(visit, node, node.name)
}

/** Such an attribute is printed as it is, and the helper that was meant does not run. */
export function checkPlainAttributes (visit: Visit): void {
  const selectors = visit.project.engine.tags.selectors().map(selector => selector.slice(0, -1).split('[') as [element: string, attribute: string])
  for (const { element, attribute, at } of visit.file.plainAttributes) {
    const elements = selectors.filter(([, name]) => name === attribute).map(([name]) => `<${name}>`)
    const meant = selectors.find(([name, known]) => (name === '' || name === element) && isSlip(attribute, known))?.[1]
    if (element === '' || (meant === undefined && elements.length === 0)) continue
    const fix = meant === undefined ? `Put it on ${elements.join(', ')}.` : didYouMean(meant, [meant], '')
    visit.report(at, fault('FST_TH_ATTRIBUTE', `No helper takes \`${attribute}\` on <${element}>.`, fix))
  }
}

function checkAssets (visit: Visit, node: HelperNode, kind: 'scripts' | 'styles'): void {
  const { views, knowsApp } = visit.project
  checkAssetBody(visit, node, kind)
  for (const attrs of literalBags(node)) {
    visit.attempt(node, () => {
      for (const name of readBlockOptions(kind, attrs).needs) {
        if (knowsApp) visit.attempt(node, () => views.assets.libraries.get(name))
        else visit.passOver(`the library "${name}"`)
      }
    })
    visit.attempt(node, () => visit.verifyAsset(attrs.get(kind === 'scripts' ? 'src' : 'href')))
  }
  walk(node.body, inner => {
    const item = inner as HelperNode
    if (item.typename !== 'Helper' || item.tag !== node.tag.children!.get(item.name)) return
    for (const attrs of literalBags(item)) {
      // Other links, such as a canonical one, name pages.
      const isFile = item.name === 'script' || /stylesheet|preload|icon/i.test(String(attrs.get('rel')))
      if (isFile) visit.attempt(item, () => visit.verifyAsset(attrs.get(item.name === 'script' ? 'src' : 'href')))
    }
  })
}

/** The two slips that the names of these tags invite. Neither fails a render: code would show as text, and a placeholder would be missing. */
function checkAssetBody (visit: Visit, node: HelperNode, kind: 'scripts' | 'styles'): void {
  const first = node.body.children.find(child => textOf(child)?.value.trim() !== '')
  const element = kind.slice(0, -1)
  const isItem = (child: Node): boolean => isHelper(child) && child.tag === node.tag.children!.get(child.name)
  // After other markup, text may be inside that.
  const text = node.body.children.map(child => textOf(child)?.value.trim() ?? '')
  const loose = text.findIndex(value => value !== '')
  if (loose !== -1 && !text[loose]!.startsWith('<') && node.body.children.slice(0, loose).every(child => textOf(child) !== undefined || isItem(child))) {
    visit.report(node, fault('FST_TH_SYNTAX', `The text in this <${kind}> would show in the page.`, `Put it in <${element}>…</${element}>.`))
  } else if (first === undefined && writtenAttributes(node).attributes.every(({ name }) => name.toLowerCase() === 'at') && !writtenAttributes(node).open) {
    visit.report(node, fault('FST_TH_ATTRIBUTE', `This <${kind}> does nothing.`, `For the placeholder, write <${kind} render />.`))
  }
}

function defines (tree: NodeList, name: string): boolean {
  const names: unknown[] = []
  walk(tree, node => {
    if (node.typename === 'Macro') names.push(...[(node as MacroNode).name, ...(node as MacroNode).args.children as SymbolNode[]].map(({ value }) => value))
    if (node.typename === 'Set') names.push(...setNames(node))
    if (node.typename === 'FromImport') names.push(...importNames(node as FromImportNode).map(([, alias]) => alias))
  })
  return names.includes(name)
}
