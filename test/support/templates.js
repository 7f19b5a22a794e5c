// Generates sets of plain Nunjucks templates, and renders them through stock Nunjucks and through us.
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import fc from 'fast-check'
import nunjucks from 'nunjucks'
import { ODD_BLOCKS, ODD_TAGS, oddExtension } from './odd-trees.js'

const pick = fc.constantFrom
const name = pick('a', 'b', 'c', 'item')
const joined = (...parts) => fc.tuple(...parts.map(part => typeof part === 'string' ? fc.constant(part) : part)).map(texts => texts.join(''))

const atom = fc.oneof(
  { weight: 4, arbitrary: name },
  pick('1', '0', '"x"', '"<&\'>"', '""', 'none', 'true', 'missing', 'list', 'user.name', 'user["name"]', 'user.absent.deeper', 'list[1]', 'user.greet(a)',
    'loop.index', 'loop.last', 'loop.length', 'loop.revindex0', 'markup | safe', 'markup | safe | trim', 'markup | safe | indent(2, true)', 'list | length', 'global')
)
const expression = fc.oneof(
  { weight: 4, arbitrary: atom },
  joined('(', atom, ')', pick(' ~ ', ' + ', ' == ', ' or ', ' and ', ' < '), '(', atom, ')'),
  joined('(', atom, ' if ', atom, pick('', ' else "no"'), ')'),
  joined('(', atom, ') | ', pick('default("d")', 'default("d", true)', 'e', 'dump', 'twice', 'seen')),
  joined(name, pick(' is defined', ' is not string', ' in list')),
  joined('[', atom, ', ', atom, '] | join("-")')
)
const text = pick('t', ' ', '\n', '  \n  ', '<p class="x">', '</p>', '<!-- c -->', '<script>a<b</script>', '\r\n', '{# c #}', '{% raw %}{{ r }}{% endraw %}', '$&')
const sequence = pick('list', '[]', 'range(2)', 'missing', '[a, b]', '"xy"', 'set')
const pairs = pick('dict', 'pairs', '{}', 'missing')

/** `can` says which statements may stand here. Stock Nunjucks loses the output of async work in macros and captures. */
function body (depth, can) {
  const inner = changes => body(depth - 1, { ...can, blocks: false, ...changes })
  const simple = [
    text,
    joined(pick('{{ ', '{{- '), expression, pick(' }}', ' -}}')),
    joined('[{{ ', name, ' }}]'),
    joined(pick('{% set ', '{%- set '), name, ' = ', expression, pick(' %}', ' -%}')),
    joined('{% ', pick(...ODD_TAGS.filter(tag => can.include || tag !== 'optional')), ' ', expression, ' %}'),
    ...can.macros ? [joined('{{ ', pick('m(', 'lib.m(', 'shared('), atom, pick('', ', 2', ', b=3'), ') }}')] : [],
    ...can.caller ? [pick('{{ caller() if caller }}', '{{ caller(1) if caller }}')] : [],
    ...can.include ? [pick('{% include "part.njk" %}', '{% include "none.njk" ignore missing %}')] : [],
    ...can.async ? [joined('{{ ', name, ' | ', pick('later', 'now'), ' }}'), joined('{% set ', name, ' = ', name, ' | later %}')] : [],
    ...can.super ? [fc.constant('{{ super() }}')] : []
  ]
  const plain = { async: false, include: false, super: false }
  const nested = depth === 0
    ? []
    : [
        joined('{% if ', expression, ' %}', inner(), fc.oneof(fc.constant(''), joined(pick('{% else %}', '{% elif b %}'), inner())), '{% endif %}'),
        joined('{% for ', name, ' in ', sequence, ' %}', inner(), '{% endfor %}'),
        // After an async body, `else` sees a stray temporary of stock Nunjucks under the loop's name.
        joined('{% for ', name, ' in ', sequence, ' %}', inner({ async: false }), '{% else %}', inner(plain), '{% endfor %}'),
        joined('{% for ', pick('a, b', 'item, c'), ' in ', pairs, ' %}', inner(), '{% endfor %}'),
        joined('{% set ', name, ' %}', inner(plain), '{% endset %}'),
        joined('{% filter ', pick('upper', 'trim', 'safe', 'indent', 'indent(1, true)', 'indent(0)'), ' %}', inner(plain), '{% endfilter %}'),
        joined('{% switch ', name, ' %}{% case 1 %}', inner(plain), '{% default %}', inner(plain), '{% endswitch %}'),
        fc.tuple(pick(...ODD_BLOCKS), expression, inner(plain)).map(([tag, value, text]) => `{% ${tag} ${value} %}${text}{% end${tag} %}`),
        ...can.macros ? [joined(pick('{% call ', '{% call(item) '), pick('m(', 'lib.m('), atom, ') %}', inner(plain), '{% endcall %}')] : []
      ]
  return fc.array(fc.oneof(...simple, ...nested), { maxLength: 4 }).map(parts => parts.join(''))
}

const macro = joined('{% macro m(a, b="B") %}', body(2, { caller: true }), '{% endmacro %}')
const header = joined('{% import "lib.njk" as lib', pick('', ' with context'), ' %}{% from "lib.njk" import m as shared %}', macro)
const full = { macros: true, include: true, async: true }
const block = (id, can) => joined(`{% block ${id} %}`, body(2, can), '{% endblock %}')

export const templateSets = fc.record({
  'lib.njk': joined(body(0, {}), macro),
  'part.njk': body(2, {}),
  'base.njk': joined(header, body(1, full), block('one', full), body(1, full), block('two', full)),
  'page.njk': fc.oneof(
    joined(header, body(3, full)),
    joined('{% extends "base.njk" %}', header, body(1, full), block('one', { ...full, super: true }))
  )
}, { noNullPrototype: true })

export const nunjucksOptions = fc.record({ autoescape: fc.boolean(), trimBlocks: fc.boolean(), lstripBlocks: fc.boolean() }, { noNullPrototype: true })

const data = () => ({
  a: 'A<',
  b: 1,
  list: [1, 'two', null],
  dict: { k: 'v', l: 0 },
  pairs: [[1, 2], [3, 4]],
  set: new Set([7, 8]),
  markup: ' <b>\n\u00a0',
  user: { name: 'Ann', greet (whom) { return `${this.name}>${whom}` } }
})

function configure (env, files) {
  env.loaders.unshift({ cache: {}, getSource: file => Object.hasOwn(files, file) ? { src: files[file], path: file } : null })
  env.addExtension('odd', oddExtension())
  env.addGlobal('global', 'G')
  env.addFilter('twice', value => `${value}${value}`)
  env.addFilter('seen', function (value) { return `${value}:${this.lookup('c')}` })
  env.addFilter('later', (value, done) => setImmediate(done, null, `${value}!`), true)
  env.addFilter('now', (value, done) => done(null, `${value}?`), true)
}

/** Gives `{ ours, stock }`, each the text, or undefined for an error. */
export async function renderBoth (root, files, options) {
  const app = Fastify()
  await app.register(tagHelpers, { root, production: true, options: { ...options, onConfigure: own => configure(own, files) } })
  const ours = await app.view('page', data()).catch(() => undefined)
  const env = new nunjucks.Environment([], { ...options })
  configure(env, files)
  // An error that follows a truly async filter ends the process in stock Nunjucks, so a first run has none.
  const later = env.getFilter('later')
  const render = filter => new Promise(resolve => env.addFilter('later', filter).render('page.njk', data(), (_, html) => resolve(html ?? undefined)))
  const stock = await render((value, done) => done(null, `${value}!`))
  return { ours, stock: stock === undefined ? undefined : await render(later) }
}
