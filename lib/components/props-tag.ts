// Reads `{% props title: string, tone: "plain" | "warn" = "plain", note?: string %}`.
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import type { Tag } from '../template/compile/registry.js'
import type { StatementParser } from '../template/parse/known-tags.js'
import type { HelperNode, Node, Position } from '../template/parse/nodes.js'
import type { Token } from '../template/parse/nunjucks.js'
import type { Source } from '../template/parse/source.js'
import { helperNode, isHelper } from '../template/parse/tree.js'
import { isVariableName, nameKey } from '../template/render/names.js'
import { readPropType } from './props-type.js'
import { ANY, describeType, fits, type Prop, type PropType } from './props.js'

export interface PropsNode extends HelperNode {
  props: Prop[]
  /** The line on which the tag ends. */
  endLine: number
}

/** No prop can have these names. A component has the first four of its own. */
export const RESERVED = ['attrs', 'slot', 'slots', 'uid', '__proto__']

export const propsTag: Tag = {
  description: 'Declares the props of a component.',
  assigns: node => defaultsOf(node).map(({ name }) => name),

  parse (parser, at, source): PropsNode {
    const props = new PropsReader(parser, source).read()
    const { lineno } = parser.advanceAfterBlockEnd('props')

    // The defaults stand as its children, so that they are analysed with the rest of the template.
    const defaults = props.flatMap(({ fallback }) => fallback?.node ?? [])
    return { ...helperNode(at, 'props', propsTag, defaults, []), props, endLine: lineno }
  },

  /** A component's own tag never gets here. In a page or a partial, the tag gives defaults to variables. */
  compile (c, node) {
    for (const { name, value: fallback } of defaultsOf(node)) {
      c.line(`if ((${c.scope.read(name)} ?? null) === null)`)
      c.block(() => {
        const value = c.expression(fallback)
        const complete = c.hold(c.flow.mayBeLate(fallback) ? c.complete(value) : value)
        c.line(c.scope.write(name, complete))
      })
    }
  }
}

export function isPropsNode (node: Node): node is PropsNode {
  return isHelper(node) && node.tag === propsTag
}

function defaultsOf (node: HelperNode): Array<{ name: string, value: Node }> {
  const props = isPropsNode(node) ? node.props : []
  return props.flatMap(({ name, fallback }) => fallback === undefined ? [] : { name, value: fallback.node })
}

class PropsReader {
  readonly #props: Prop[] = []

  constructor (private readonly parser: StatementParser, private readonly source: Source) {}

  read (): Prop[] {
    while (!this.#isAtEnd()) {
      this.#props.push(this.#prop())
      if (this.parser.skip('comma') || this.#isAtEnd()) continue

      throw this.parser.operatorError() ??
        this.#wrong(this.#peek(), 'A prop does not end here.', 'Put a comma between props.')
    }
    return this.#props
  }

  #prop (): Prop {
    const token = this.#next()
    // Nunjucks's lexer takes the question mark for a part of the name.
    const name = token.value.replace(/\?$/, '')
    const isOptional = name !== token.value || this.parser.skipValue('symbol', '?')
    this.#checkName(token, name)

    const { type = ANY, written } = this.parser.skip('colon') ? readPropType(this.parser, this.source) : {}
    const fallback = this.parser.skipValue('operator', '=') ? this.#fallback(name, type) : undefined
    const at = { lineno: token.lineno, colno: token.colno }
    return { name, at, type, written, fallback, required: !isOptional && fallback === undefined }
  }

  #checkName (token: Token, name: string): void {
    if (token.type !== 'symbol' || !isVariableName(name) || this.#peek().value === '-') {
      const fix = 'Write it as a variable: `maxRows` takes the attribute `max-rows`.'
      throw this.#wrong(token, 'This is not the name of a prop.', fix)
    }

    if (RESERVED.includes(name)) {
      throw this.#wrong(token, `Each component has \`${name}\` already.`, 'Give the prop another name.')
    }

    if (this.#props.some(other => nameKey(other.name) === nameKey(name))) {
      const fix = 'Remove one; letter case does not tell props apart.'
      throw this.#wrong(token, `The prop \`${name}\` is declared twice.`, fix)
    }
  }

  #fallback (name: string, type: PropType): Prop['fallback'] {
    const { source } = this
    const start = this.#peek()
    const node = this.parser.parseExpression()

    if (node.typename === 'Literal' && !fits(type, node.value)) {
      const problem = `The default of \`${name}\` is ${show(node.value)}.`
      throw source.errorAt(start, fault('FST_TH_WRONG_PROP', problem, `Give it a value of type ${describeType(type)}.`))
    }

    const text = source.text.slice(source.offsetOf(start), source.offsetOf(this.#peek()))
    return { node, text: text.trim() }
  }

  #isAtEnd (): boolean {
    return this.#peek().type === 'block-end'
  }

  #peek (): Token {
    return this.parser.peekToken() ?? this.parser.fail('the tag has no end')
  }

  #next (): Token {
    const token = this.#peek()
    this.parser.nextToken()
    return token
  }

  #wrong (at: Position, problem: string, fix: string): Error {
    return this.source.errorAt(at, fault('FST_TH_SYNTAX', `{% props %} does not parse. ${problem}`, fix))
  }
}
