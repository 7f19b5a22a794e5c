// Generates small files that include, import and set the same few names, to see that inlining keeps their scopes.
import assert from 'node:assert/strict'
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import nunjucks from 'nunjucks'
import { writeFiles } from './app.js'

const DATA = { a: 'A', c: 'C', e: 'E', pairs: [[1, 2], [3, undefined]], holes: [1, undefined] }

const READS = ['a', 'b', 'c', 'd', 'e', 'f', 'loop.index', '"a" | seen', '"d" | seen', 'm(a) if m', 'lib.m(b) if lib']
const IMPORTS = ['{% from "lib.njk" import m %}', '{% import "lib.njk" as lib %}']
const LIBRARY = '{% macro m(a, b="B") %}<{{ a }}{{ b }}{{ c }}{% include "leaf.njk" %}>{% endmacro %}'

/** `own` are the names that the file sets. `uses` are its ways to render another file. */
function file (own, uses, morePairs = []) {
  const sets = own.flatMap(name => ['missing', 'a', '"s"', `${name} ~ "+"`].map(value => `{% set ${name} = ${value} %}`))
  const pairs = [
    ['{% if a %}', '{% endif %}'],
    ['{% if f %}', '{% endif %}'],
    [`{% for ${own[0]} in holes %}`, '{% endfor %}'],
    ['{% for n in [1, 2] %}', '{% endfor %}'],
    [`{% for n, ${own[1]} in pairs %}`, '{% endfor %}'],
    [`{% for ${own[1]}, n in { k: 1 } %}`, '{% endfor %}'],
    ...morePairs
  ]

  const leaves = [READS.map(value => `[{{ ${value} }}]`), sets, IMPORTS, uses].filter(some => some.length > 0)
  return fc.letrec(self => ({
    list: fc.array(self('one'), { minLength: 1, maxLength: 4 }).map(parts => parts.join('')),
    one: fc.oneof(
      { maxDepth: 3 },
      ...leaves.map(some => fc.constantFrom(...some)),
      fc.tuple(fc.constantFrom(...pairs), self('list')).map(([[start, end], inner]) => start + inner + end)
    )
  })).list
}

/** With `call`, each file renders the next. Files that set the same names are not inlined, so only some do. */
function filesWith (call, pagePairs) {
  const names = own => fc.constantFrom(own, own, own, ['a', 'd'])
  return fc.record({
    'page.njk': file(['a', 'b'], call('part'), pagePairs).map(text => text + call('part')[0]),
    'components/box.njk': file(['a', 'b'], [...call('part'), '{{ slot }}']),
    'part.njk': names(['c', 'd']).chain(own => file(own, call('leaf'))).map(text => `${text}{{ c }}{{ d }}`),
    'leaf.njk': names(['e', 'f']).chain(own => file(own, [])).map(text => text.replace(/(lib\.)?m\(.\)/g, '1'))
  }, { noNullPrototype: true })
}

const include = name => [`{% include "${name}.njk" %}`]
const partial = name => [
  `<partial name="${name}" />`,
  `<partial name="${name}" a="{{ b }}" d="own" />`,
  ...include(name)
]

export const includes = filesWith(include, [['{% macro own(b) %}', '{% endmacro %}{{ own(a) }}']])
export const partials = filesWith(partial, [['<x-box b="{{ a }}">', '</x-box>']])

function onConfigure (env) {
  env.addFilter('seen', function (name) { return this.lookup(name) })
}

export async function inliningApp (folder) {
  const root = join(folder, 'views')
  mkdirSync(root)
  writeFiles(root, { 'lib.njk': LIBRARY })

  const app = await Fastify().register(tagHelpers, { root, production: true, options: { onConfigure } })
  function render (files) {
    writeFiles(root, files)
    app.view.clearCache()
    return app.view('page', DATA)
  }
  return { root, render }
}

/** A page of includes gives the bytes of stock Nunjucks. */
export async function checkIncludes ({ root, render }, files) {
  const ours = await render(files)

  const env = new nunjucks.Environment(new nunjucks.FileSystemLoader(root))
  onConfigure(env)
  // Nunjucks makes invalid code of an import in some loops.
  const stock = await new Promise(resolve => env.render('page.njk', DATA, (_, text) => resolve(text)))
  if (typeof stock === 'string') assert.equal(ours, stock)
}

/** A page of partials is the same when their names are computed, so that none is inlined. */
export async function checkPartials ({ render }, files) {
  const computed = text => text.replace(/name="(\w+)"/g, 'name="{{ "$1" ~ "" }}"').replace(/include ("[^"]+")/g, 'include $1 ~ ""')
  const withComputedNames = Object.fromEntries(Object.entries(files).map(([name, text]) => [name, computed(text)]))

  assert.equal(await render(files), await render(withComputedNames))
}
