// An include or partial with a fixed name is compiled into its caller, and must mean the same there.
import fc from 'fast-check'
import nunjucks from 'nunjucks'
import t from 'tap'
import { folderWith, writeFiles } from '../support/app.js'
import { checkIncludes, checkPartials, includes, inliningApp, partials } from '../support/inlining.js'
import { table, viewsWith } from '../support/render.js'

const generated = await inliningApp(folderWith(t))

t.test('generated includes give the bytes of stock Nunjucks', t => {
  return t.resolves(fc.assert(fc.asyncProperty(includes, files => checkIncludes(generated, files)), { seed: 5, numRuns: 120 }))
})

t.test('generated partials give what they give under a computed name', t => {
  return t.resolves(fc.assert(fc.asyncProperty(partials, files => checkPartials(generated, files)), { seed: 5, numRuns: 120 }))
})

const { app, view, fail } = await viewsWith(t, {
  'row.njk': '{{ n }}',
  'wrap.njk': '{% props tone = "plain" %}{{ tone }}{% if slot %}[{{ slot }}]{% endif %}',
  'self.njk': '{{ n }}{% if n > 0 %}<partial name="self" n="{{ n - 1 }}" />{% endif %}',
  'broken.njk': '{% if %}',
  'empty-brackets.njk': '{{ () }}',
  'two-signs.njk': '{{ - - 1 }}',
  'components/unreached.njk': '{% if false %}<partial name="empty-brackets" />{% endif %}fine',
  'throws.njk': '\n  {{ nothing() }}',
  'widget.njk': '{% client n=n %}<i></i>',
  'widget.client.js': 'export default () => {}',
  'counts.njk': '{% set counter = cycler(1, 2) %}{% macro next() %}{{ counter.next() }}{% endmacro %}',
  'components/counts.njk': '{% from "counts.njk" import next %}{{ next() }}',
  'components/late.njk': ' '
})
app.tagHelpers.component('late', { async load () {} })

t.test('what a partial has of its own', t => table(t, view, [
  ['<partial name="wrap">a</partial> <partial name="wrap" tone="warm"><x-late /></partial>', 'plain[a] warm'],
  ['<partial name="self" n="{{ 2 }}" />', '210'],
  ['<provide title="a{% include "row.njk" %}">{{ inject("title") }}</provide>', 'a&lt;', { n: '<' }],
  ['{% if false %}{% include "broken.njk" %}{% include "gone.njk" %}{% endif %}fine', 'fine'],
  ['{% if false %}{% include "empty-brackets.njk" %}<partial name="two-signs" />{% endif %}<x-unreached />', 'fine']
]))

t.test('each use has an instance of its own', async t => {
  const html = await view('{% for n in [1, 2] %}<partial name="widget" />{% endfor %}')
  t.same(html.match(/(?<=n&quot;:)\d/g), ['1', '2'])
})

t.test('an error names the file that it is in', async t => {
  t.match(await fail('<partial name="throws" />'), { template: 'throws.njk', line: 2, column: 6, chain: [{ tag: 'partial' }] })
  t.match(await fail('<partial name="row" />\n{{ nothing() }}'), { template: '(raw)', line: 2 })
  t.match(await fail('{% include "two-signs.njk" %}'), { code: 'FST_TH_SYNTAX', template: 'two-signs.njk' })
})

t.test('a file of macros that has state runs for each import', async t => {
  t.equal(await view('<x-counts /><x-counts />'), '11')
})

t.test('an edit of the inlined file shows in its caller', async t => {
  t.equal(await view('{% include "row.njk" %}', { n: 1 }), '1')
  writeFiles(app.root, { 'row.njk': '({{ n }})' })
  t.equal(await view('{% include "row.njk" %}', { n: 1 }), '(1)')
})

t.test('filters and globals that use their context get what stock Nunjucks gives them', async t => {
  function onConfigure (env) {
    env.addGlobal('read', function (name) { return this.ctx[name] })
    env.addFilter('reader', function (name) {
      const { ctx } = this
      return () => ctx[name]
    })
    env.addFilter('put', function (name, value) {
      this.ctx[name] = value
      return ''
    })
  }

  const other = await viewsWith(t, {
    'a.njk': '{{ a }}',
    'exports.njk': '{% set value = "V" %}{% set alias = read %}',
    'imports.njk': '{% from "exports.njk" import value as a %}{% include "a.njk" %}',
    'calls.njk': '{% set z = 5 %}{% from "exports.njk" import alias %}{{ alias("z") }}',
    'puts.njk': '{% set z = nothing %}{{ "z" | put(2) }}{{ z }}',
    'counter.njk': '{% macro count() %}{{ "n" | put((n or 0) + 1) }}{{ n }}{% endmacro %}'
  }, { options: { onConfigure } })
  const stock = new nunjucks.Environment(new nunjucks.FileSystemLoader(other.app.root))
  onConfigure(stock)

  for (const source of [
    '{% set a = 5 %}{% include "imports.njk" %}',
    '{% include "calls.njk" %}',
    '{% include "puts.njk" %}',
    '{% set get = "z" | reader %}{% include "a" ~ ".njk" %}{% set z = 3 %}{{ get() }}',
    '{% for n in [1, 2] %}{% from "counter.njk" import count %}{{ count() }}{% endfor %}'
  ]) t.equal(await other.view(source), stock.renderString(source), source)
})
