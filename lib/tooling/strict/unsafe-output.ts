// Finds the expressions that are printed where HTML escaping does not keep text from becoming code.
import type { AttributeNode, FilterNode, HtmlContext, Node, OutputNode } from '../../template/parse/nodes.js'
import { isName, textOf, walk } from '../../template/parse/tree.js'

export interface RiskyOutput {
  /** All or a part of what is printed. It is a finding if its value can be any text. */
  readonly expression: Node
  /** Were its element a helper, a value with no quotes would be safe. */
  readonly isUnquoted: boolean
  readonly problem: string
  readonly fix: string
}

interface Risk {
  readonly where: string
  readonly fix: string
  /** The filters whose result can stand there. */
  readonly filters: readonly string[]
}

const HANDLER = /^(?:on(?!line|ly|board)[a-z]{3,}$|(?:data-)?hx-on\b)/
const ALPINE = /^(?:[@:].|x-(?:bind|data|effect|for|html|id|if|init|model|modelable|on|show|text)(?:$|[:.]))/
/** A script of such a type holds markup or text, which escaping is right for. */
const NOT_CODE = /html|template|plain|handlebars|tmpl/i

const NUMERIC_FILTERS = ['abs', 'float', 'int', 'length', 'round', 'wordcount']
const ESCAPING_FILTERS = ['e', 'escape', 'forceescape']
/** What these give has no character that ends a string or a value. */
const HARMLESS_FUNCTIONS = ['asset', 'csrfToken', 'url']
const AS_JSON = 'Print it with `| json`, and no quotes around it.'
const UNQUOTED: Risk = {
  where: 'as a value without quotes',
  fix: 'Put the value in quotes.',
  filters: ['safe', 'urlencode']
}

export function riskyOutputs (tree: Node): RiskyOutput[] {
  const found: RiskyOutput[] = []

  function note (output: OutputNode, risk: Risk | undefined): void {
    if (risk === undefined || textOf(output) !== undefined) return

    const expressions = output.children.flatMap(child => textsIn(child, risk))
    found.push(...expressions.map(expression => outputOf(expression, risk)))
  }

  walk(tree, node => {
    if (node.typename === 'Output' && node.standsIn !== undefined) note(node, riskIn(node.standsIn))
    if (node.typename !== 'Attribute') return

    const risk = riskOfAttribute(node.name.toLowerCase())
    for (const output of outputsIn(node)) note(output, risk)
  })
  return found
}

/** For a helper's attribute that is one expression, should the helper print it on an element. */
export function riskOfWholeValue ({ name, value, written }: AttributeNode): RiskyOutput | undefined {
  const risk = written ? undefined : riskOfAttribute(name.toLowerCase())
  return risk !== undefined && textsIn(value, risk).length > 0 ? outputOf(value, risk) : undefined
}

function outputOf (expression: Node, risk: Risk): RiskyOutput {
  const problem = `This prints text ${risk.where}, where HTML escaping does not keep it text.`
  return { expression, isUnquoted: risk === UNQUOTED, problem, fix: risk.fix }
}

function riskIn (context: HtmlContext): Risk | undefined {
  if ('attribute' in context) return context.isQuoted ? riskOfAttribute(context.attribute) : UNQUOTED

  const filters = ['json', 'safe', 'urlencode']
  if (context.element === 'style') {
    return { where: 'in a <style>', fix: 'Choose among literal values, or print a number.', filters }
  }

  const isCode = context.element === 'script' && !NOT_CODE.test(context.type)
  return isCode ? { where: 'in a <script>', fix: AS_JSON, filters } : undefined
}

function riskOfAttribute (name: string): Risk | undefined {
  if (!HANDLER.test(name) && !ALPINE.test(name)) return undefined
  return { where: `in the code of \`${name}\``, fix: AS_JSON, filters: ['json', 'safe'] }
}

/** What a helper's attribute prints among its text. A value that is one expression is data for the helper. */
function outputsIn ({ value }: AttributeNode): OutputNode[] {
  const outputs: OutputNode[] = []
  if (value.typename !== 'Interpolation') return outputs

  walk(value, node => {
    if (node.typename === 'Output') outputs.push(node)
  })
  return outputs
}

/** The parts of an expression whose text may be printed as it is. */
function textsIn (node: Node, risk: Risk): Node[] {
  const inAll = (...nodes: Array<Node | null>): Node[] => nodes.flatMap(each => each ? textsIn(each, risk) : [])

  switch (node.typename) {
    case 'Group': return inAll(...node.children.slice(-1))
    case 'InlineIf': return inAll(node.body, node.else_)
    case 'Or': case 'Concat': case 'Add': return inAll(node.left, node.right)
    case 'And': return inAll(node.right)
    case 'Filter': return textsInFilter(node, risk)
    case 'FunCall': return HARMLESS_FUNCTIONS.some(name => isName(node.name, name)) ? [] : [node]
    case 'Symbol': return node.value === 'uid' ? [] : [node]
    case 'LookupVal': return [node]
    default: return []
  }
}

function textsInFilter (node: FilterNode, risk: Risk): Node[] {
  const name = node.name.value
  if (risk.filters.includes(name) || NUMERIC_FILTERS.includes(name)) return []

  const passesOn = ESCAPING_FILTERS.includes(name) || name === 'default' || name === 'd'
  return passesOn ? node.args.children.flatMap(argument => textsIn(argument, risk)) : [node]
}
