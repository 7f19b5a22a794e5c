// An extension whose tags give trees that stock Nunjucks compiles, though its own parser makes none like them.

/** Short ways to make nodes. None has a position. */
function builders (nodes) {
  const make = (kind, ...fields) => new nodes[kind](undefined, undefined, ...fields)
  const list = (...children) => make('NodeList', children)
  const print = (...children) => make('Output', children)
  const text = value => make('TemplateData', value)
  const name = value => make('Symbol', value)
  const call = (args, bodies) => new nodes.CallExtension('odd', 'run', args, bodies)
  return { nodes, make, list, print, text, name, call }
}

/** Each is given the builders, and the tag's one argument. */
const TAGS = {
  numbers: ({ list, print, text }) => list(...[7, 0, -1, 1.5, NaN].map(value => print(text(value)))),
  values: ({ list, print, text }) => list(...[true, false, null, undefined, 2n].map(value => print(text(value)))),
  mixed: ({ print, text }, value) => print(text('<i title="'), value, text(1), text('">'), value),
  empty: ({ list, print }) => list(print(), list(), list(list(print()))),
  listed: ({ list, print, text }, value) => print(list(value), list(list(text('<')))),
  textargs: ({ call, list, text }, value) => call(list(text('<'), text(0), list(value))),
  arrayargs: ({ call, make }, value) => call(make('Array', [value, value])),
  nobodies: ({ call, list, print, text }) => call(null, [null, undefined, print(text(0)), print(), list()]),
  nowhere: ({ list, make, name, print }, value) => print(make('Filter', name('default'), list(value, name('a')))),
  noinput: ({ list, make, name, print }) => print(make('Filter', name('safe'), list())),
  assign: ({ make, text }, value) => make('Set', [make('Literal', 'c')], make('Concat', text(3), value)),
  optional: ({ make, text }) => make('Include', text('none.njk'), 1),
  keyed: ({ make, print, text }, value) => {
    return print(make('LookupVal', make('Dict', [make('Pair', text('k'), value)]), text('k')))
  },
  cases: ({ make, print, text }) => {
    const cases = [make('Case', text(1), print()), make('Case', text(2), print(text(2)))]
    return make('Switch', text(1), cases, print(text('other')))
  }
}

/** These get the tag's body too. */
const BLOCKS = {
  inline: (_, value, body) => body,
  twice: ({ list }, value, body) => list(body, body),
  passed: ({ call, list, print, text }, value, body) => call(list(value), [body, print(text(4)), body]),
  bareif: ({ make, print, text }, value, body) => make('If', value, body.children[0] ?? print(), print(text(5))),
  barefor: ({ make, name, print }, value, body) => {
    return make('For', make('Array', [value, value]), name('item'), body.children.at(-1) ?? print())
  },
  captured: ({ make, print, text }, value, body) => print(text(6), make('Capture', body), value)
}

/** Stock Nunjucks cannot compile this one either. */
const unknown = ({ nodes }) => new (nodes.Node.extend('Unknown', { fields: [] }))()

export const ODD_TAGS = Object.keys(TAGS)
export const ODD_BLOCKS = Object.keys(BLOCKS)

export function oddExtension () {
  return {
    tags: [...ODD_TAGS, ...ODD_BLOCKS, 'unknown'],

    parse (parser, nodes) {
      const tag = parser.nextToken().value
      const value = parser.parseExpression()
      parser.advanceAfterBlockEnd(tag)
      if (!ODD_BLOCKS.includes(tag)) return (TAGS[tag] ?? unknown)(builders(nodes), value)

      const body = parser.parseUntilBlocks(`end${tag}`)
      parser.advanceAfterBlockEnd()
      return BLOCKS[tag](builders(nodes), value, body)
    },

    run (_context, ...args) {
      return args.map(arg => typeof arg === 'function' ? `(${arg()})` : `${typeof arg}:${arg}`).join()
    }
  }
}
