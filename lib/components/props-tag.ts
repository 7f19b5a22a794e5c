// Reads `{% props title: string, tone: "plain" | "warn" = "plain", note?: string %}`.
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { didYouMean } from '../support/suggest.js'
import type { Tag } from '../template/compile/registry.js'
import { helperNode, type HelperNode, type Position } from '../template/parse/nodes.js'
import type { LiteralNode, Node, Parser, Token } from '../template/parse/nunjucks.js'
import type { Source } from '../template/parse/source.js'
import { isVariableName, nameKey } from '../template/render/names.js'
import { ANY, describeType, fits, TYPE_NAMES, type Prop, type PropType, type TypeName } from './props.js'

export interface PropsNode extends HelperNode {
  props: Prop[]
  /** The line on which the tag ends. */
  endLine: number
}

/** A component has these of its own. */
export const RESERVED = ['attrs', 'slot', 'slots', 'uid']

export const propsTag: Tag = {
  description: 'Declares the props of a component.',
  parse (parser, at, source) {
    const props = new PropsReader(parser, source).read()
    const { lineno } = parser.advanceAfterBlockEnd('props')
    // The defaults stand as its children, so that they are analysed with the rest of the template.
    const defaults = props.flatMap(({ fallback }) => fallback ? [fallback.node] : [])
    return Object.assign(helperNode(at, 'props', propsTag, defaults, []), { props, endLine: lineno })
  },
  usesFrame: true,
  /** A component's own tag never gets here. In a page or a partial, the tag gives defaults to variables. */
  compile (c, node) {
    for (const { name, fallback } of (node as PropsNode).props) {
      if (fallback === undefined) continue
      c.line(`if ((${c.scope.read(name)} ?? null) === null)`)
      c.block(() => c.line(c.scope.write(name, c.hold(c.expression(fallback.node)))))
    }
  }
}

class PropsReader {
  readonly #props: Prop[] = []

  constructor (private readonly parser: Parser, private readonly source: Source) {}

  read (): Prop[] {
    while (this.#peek().type !== 'block-end') {
      this.#props.push(this.#prop())
      if (!this.parser.skip('comma') && this.#peek().type !== 'block-end') throw this.#wrong(this.#peek(), 'A prop does not end here.', 'Put a comma between props.')
    }
    return this.#props
  }

  #prop (): Prop {
    const token = this.#next()
    // Nunjucks's lexer takes the question mark for a part of the name.
    const name = token.value.replace(/\?$/, '')
    const optional = name !== token.value || this.parser.skipValue('symbol', '?')
    if (token.type !== 'symbol' || !isVariableName(name) || this.#peek().value === '-') {
      throw this.#wrong(token, 'This is not the name of a prop.', 'Write it as a variable: `maxRows` takes the attribute `max-rows`.')
    }
    if (RESERVED.includes(name) || name === '__proto__') throw this.#wrong(token, `Each component has \`${name}\` already.`, 'Give the prop another name.')
    if (this.#props.some(other => nameKey(other.name) === nameKey(name))) {
      throw this.#wrong(token, `The prop \`${name}\` is declared twice.`, 'Remove one; letter case does not tell props apart.')
    }
    const type = this.parser.skip('colon') ? this.#type() : ANY
    const fallback = this.parser.skipValue('operator', '=') ? this.#fallback(name, type) : undefined
    return { name, type, fallback, required: !optional && fallback === undefined }
  }

  #type (): PropType {
    const names: TypeName[] = []
    const literals: Array<PropType['literals'][number]> = []
    do {
      const sign = this.parser.skipValue('operator', '-') ? -1 : 1
      const token = this.#next()
      if (token.type === 'string') literals.push(token.value)
      else if (token.type === 'int' || token.type === 'float') literals.push(sign * Number(token.value))
      else if (token.type === 'boolean') literals.push(token.value === 'true')
      else if (token.type === 'none') literals.push(null)
      else if (TYPE_NAMES.includes(token.value as TypeName)) names.push(token.value as TypeName)
      else throw this.#wrong(token, `\`${token.value}\` is not a type.`, didYouMean(token.value, TYPE_NAMES, `Use a literal, or one of: ${TYPE_NAMES.join(', ')}.`))
    } while (this.parser.skip('pipe'))
    return { names, literals }
  }

  #fallback (name: string, type: PropType): { node: Node, text: string } {
    const start = this.#peek()
    const node = this.parser.parseExpression()
    const { value } = node as LiteralNode
    if (node.typename === 'Literal' && !fits(type, value)) {
      const error = fault('FST_TH_WRONG_PROP', `The default of \`${name}\` is ${show(value)}.`, `Give it a value of type ${describeType(type)}.`)
      throw this.source.errorAt(start, error)
    }
    return { node, text: this.source.text.slice(this.source.offsetOf(start), this.source.offsetOf(this.#peek())).trim() }
  }

  #peek (): Token {
    return this.parser.peekToken() ?? this.parser.fail('the tag has no end')
  }

  #next (): Token {
    this.#peek()
    return this.parser.nextToken()!
  }

  #wrong (at: Position, problem: string, fix: string): Error {
    return this.source.errorAt(at, fault('FST_TH_SYNTAX', `{% props %} does not parse. ${problem}`, fix))
  }
}
