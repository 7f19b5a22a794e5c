// A component means the same however it is compiled.
import fc from 'fast-check'
import t from 'tap'
import { folderWith } from '../support/app.js'
import { allWays, checkOneMeaning, sites } from '../support/meanings.js'
import { table, viewsWith, withLater } from '../support/render.js'

const UNUSED_INCLUDE = '{% if false %}{% include "none.njk" %}{% endif %}'

/** Each component is there plain, with an include, and with a `load`. */
const COMPONENTS = {
  link: '{% props href, label = slot %}{{ href }}:{{ label }}',
  field: '{% props id = uid %}{{ id == uid }}',
  word: '{% props lang %}{{ "lang" | lookUp }} <provide a="1">{{ "lang" | lookUp }}</provide>',
  sets: '{% props lang %}{% set lang = "set" %}{{ "lang" | lookUp }} {{ lookUp("lang") }} {{ "lang" is known }}',
  puts: '{% props lang %}{{ "lang" | put("en") }}{{ lang }}',
  bare: '{{ "userName" | lookUp }}',
  sum: '{% props n: number %}{% for i in [1, 2] %}{% set n = n + i %}{% endfor %}{{ n }}'
}

const files = Object.fromEntries(Object.entries(COMPONENTS).flatMap(([name, text]) => [
  [`components/plain/${name}.njk`, text],
  [`components/including/${name}.njk`, text + UNUSED_INCLUDE],
  [`components/loading/${name}.njk`, text]
]))

function lookUp (name) {
  return this.lookup(name)
}

function onConfigure (env) {
  withLater.onConfigure(env)
  env.addFilter('lookUp', lookUp)
  env.addFilter('put', function (name, value) { this.setVariable(name, value) })
  env.addGlobal('lookUp', lookUp)
  env.addTest('known', function (name) { return this.lookup(name) !== undefined })
}

const { app, view } = await viewsWith(t, files, { options: { onConfigure } })
for (const name of Object.keys(COMPONENTS)) app.tagHelpers.component(`loading.${name}`, { load () {} })

for (const kind of ['plain', 'including', 'loading']) {
  t.test(`a component that is ${kind}`, t => table(t, source => view(source.replaceAll('x-', `x-${kind}.`)), [
    ['<x-link href="/a">{{ "A" | later }}</x-link>', '/a:A'],
    ['<x-link href="/a" label="L">{{ "A" | later }}</x-link>', '/a:L'],
    ['<x-field />', 'true'],
    ['<x-word lang="cy" />', 'cy cy'],
    ['<x-sets lang="cy" />', 'set set true'],
    ['<x-puts lang="cy" />', 'en'],
    ['<x-bare user-name="ann" />', 'ann'],
    ['<x-sum n="1" />', '4']
  ]))
}

t.test('a filter that replaces a built-in one sees the props too', async t => {
  let env
  const other = await viewsWith(t, { 'components/a.njk': '{% props lang %}{{ "a" | upper }}' }, {
    options: { onConfigure: own => { env = own } }
  })
  t.equal(await other.view('<x-a lang="tr" />'), 'A')

  env.addFilter('upper', function () { return this.lookup('lang') })
  t.equal(await other.view('<x-a lang="tr" />'), 'tr')
})

t.test('an unused include, an empty load or an async helper never changes a page', async t => {
  const render = await allWays(folderWith(t))

  const property = fc.asyncProperty(sites, site => checkOneMeaning(render, site))
  await t.resolves(fc.assert(property, { seed: 1, numRuns: 100 }))
})
