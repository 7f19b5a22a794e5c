// Random templates are rendered and checked. What printed a value in any render must not be reported.
import { join } from 'node:path'
import fc from 'fast-check'
import t from 'tap'
import { appWith } from '../../support/app.js'

const SEED = 1
const PAGES = 150
const DATA = { apple: { red: 1 }, pear: { green: 1 } }

const name = fc.constantFrom('first', 'second', 'third')
const value = fc.oneof(name, fc.constantFrom('apple', 'pear', 'false'))
const print = fc.tuple(name, fc.constantFrom('red', 'green')).map(([variable, property]) => `\n[@:{{ ${variable}.${property} }}]\n`)
const set = fc.tuple(name, value).map(([variable, given]) => `{% set ${variable} = ${given} %}`)

function bodyOf (depth, leaves) {
  const simple = [print, print, set, set, ...leaves.map(leaf => fc.constant(leaf))]
  if (depth === 0) return fc.array(fc.oneof(...simple), { maxLength: 3 }).map(parts => parts.join(''))

  const inner = bodyOf(depth - 1, leaves)
  const nested = fc.tuple(name, value, inner, inner).chain(([variable, given, one, other]) => fc.constantFrom(
    `{% if flag %}${one}{% else %}${other}{% endif %}`,
    `{% for ${variable} in [${given}, pear] %}${one}{% endfor %}`,
    `{% for turn in [1, 2] %}${one}{% endfor %}`,
    `{% macro own(${variable}) %}${one}{% endmacro %}${other}{{ own(${given}) }}`,
    `{% macro twice() %}{{ caller() }}{{ caller() }}{% endmacro %}{% call twice() %}${one}{% endcall %}`,
    `{% set text %}${one}{% endset %}{{ text | safe }}`,
    `<provide>${one}</provide>`
  ))
  return fc.array(fc.oneof(...simple, nested, nested), { minLength: 1, maxLength: 4 }).map(parts => parts.join(''))
}

const USES = ['{% include "./part.njk" %}', '<partial name="./part" first="{{ pear }}" />']

const site = fc.record({ part: bodyOf(1, []), top: bodyOf(1, []), block: bodyOf(2, USES), before: bodyOf(1, USES), after: bodyOf(1, USES) })

t.test('no false report', async t => {
  const files = { 'tsconfig.json': '{ "compilerOptions": { "lib": ["es5"], "types": [] } }' }
  const routes = [`declare const reply: any, flag: boolean\nconst data = ${JSON.stringify(DATA)}`]

  for (const [index, { part, top, block, before, after }] of fc.sample(site, { seed: SEED, numRuns: PAGES }).entries()) {
    const texts = {
      part,
      page: `{% extends "./layout.njk" %}${top}{% block main %}${block}{% endblock %}`,
      layout: `${before}{% block main %}{% endblock %}${after}`
    }
    for (const [base, text] of Object.entries(texts)) {
      const file = `${index}/${base}.njk`
      files[file] = text.split('\n').map((line, at) => line.replace('@', `${file}:${at + 1}`)).join('\n')
    }
    routes.push(`reply.view('${index}/page', { ...data, flag })`)
  }

  const app = await appWith(t, { ...files, 'app.ts': routes.join('\n') }, { production: true })
  const printed = new Set()

  for (let index = 0; index < PAGES; index++) {
    for (const flag of [true, false]) {
      // Some fail in Nunjucks too, as a macro does that is called outside its loop.
      const html = await app.view(`${index}/page`, { ...DATA, flag }).catch(() => '')
      for (const [, place] of html.matchAll(/\[([^\]]+):1\]/g)) printed.add(place)
    }
  }

  const problems = await app.tagHelpers.check({ strict: true, project: join(app.root, 'tsconfig.json') })
  const wrong = problems.filter(({ template, line }) => printed.has(`${template}:${line}`))

  t.ok(printed.size > PAGES / 3, 'many places print a value')
  t.ok(problems.length > PAGES, 'many others are reported')
  const textOf = ({ template }) => ['page', 'layout', 'part'].map(base => files[template.replace(/\w+\.njk/, `${base}.njk`)].replaceAll('\n', ''))
  t.strictSame(wrong.map(problem => ({ ...problem, files: textOf(problem) })), [])
})
