// Users' own filters, extensions and loaders, and code that calls the Nunjucks environment itself.
import nunjucks from 'nunjucks'
import t from 'tap'
import { failure } from '../support/app.js'
import { viewsWith } from '../support/render.js'

function extension (tag, Call, run) {
  return {
    tags: [tag],
    run,
    parse (parser, nodes) {
      parser.nextToken()
      const args = parser.parseSignature(null, true)
      parser.advanceAfterBlockEnd(tag)
      const body = parser.parseUntilBlocks(`end${tag}`)
      parser.advanceAfterBlockEnd()
      return new nodes[Call](this, 'run', args, [body])
    }
  }
}

const remote = { 'remote.njk': 'remote {{ a }}' }

function onConfigure (env) {
  env.addExtension('wrap', extension('wrap', 'CallExtension', (context, name, body) => `<${name}${context.ctx.a}>${body()}`))
  env.addExtension('slow', extension('slow', 'CallExtensionAsync', (context, ms, body, done) => {
    setTimeout(() => body((error, text) => done(error, error ? undefined : new nunjucks.runtime.SafeString(`(${text})`))), ms)
  }))
  env.addExtension('swap', { preprocess: text => text.replaceAll('@@', '{{ a }}') })
  env.addFilter('later', (value, done) => setTimeout(done, 1, value === 'bad' ? new Error('No') : null, value), true)
  env.addFilter('inner', function (text) { return this.env.renderString(text, this.ctx) })
  env.addFilter('file', function (name) { return this.env.render(name, this.getVariables()) })
  env.addTest('big', value => value > 9)
  env.loaders.push({ async: true, cache: {}, getSource: (name, done) => setTimeout(done, 1, null, remote[name] && { src: remote[name], path: name }) })
}

const files = { 'part.njk': 'part {{ a }}', 'base.njk': '<{% block b %}base{% endblock %}>', 'lib.njk': '{% macro m() %}m{% endmacro %}{% set v = 2 %}' }
let env
const { app, view, fail } = await viewsWith(t, files, { options: { onConfigure: own => onConfigure(env = own) } })
const stock = new nunjucks.Environment(new nunjucks.FileSystemLoader(app.root))
onConfigure(stock)

t.test('the same bytes as stock Nunjucks', async t => {
  const other = new nunjucks.Environment([])
  const data = { a: 1, dict: { x: 1, y: 2 }, child: nunjucks.compile('child {{ a }}', other), parent: nunjucks.compile('^{% block b %}p{% endblock %}$', other) }
  for (const source of [
    '{% for i in [1, 2] %}{% wrap "b" %}{{ i }}{{ loop.index }}{% endwrap %}{% endfor %}',
    '{% for i in [3, 1] %}{% slow i %}{{ i }}{% endslow %}{% endfor %}',
    '@@ {{ "{{ a }}" | inner }} {{ "part.njk" | file }} {{ 10 is big }}',
    '{% include "remote.njk" %}{% include "gone.njk" ignore missing %}',
    '{% asyncEach i in [1, 2] %}{{ i | later }}{% endeach %}{% asyncAll k, v in dict %}{{ k | later }}{{ v }}{% endall %}{% asyncAll i in [1] %}{{ i }}{% endall %}',
    '{% include child %}',
    '{% extends parent %}{% block b %}{{ super() }}c{% endblock %}',
    '{% from "lib.njk" import m, v as w %}{{ m() }}{{ w }}',
    '{% set x, y = 2 %}{{ x ** y }} {{ 7 // 2 }} {{ r/a+/g.test("caa") }} {{ (1, 2) }} {{ { a: 1 }.a }} {{ -a }} {{ not a }}',
    '{% set c = cycler("a", "b") %}{{ c.next() }}{{ c.next() }}{% set j = joiner() %}{{ j() }}{{ j() }}'
  ]) {
    const expected = await new Promise((resolve, reject) => stock.renderString(source, data, (error, text) => error ? reject(error) : resolve(text)))
    t.equal(await view(source, data), expected, source)
  }
})

t.test('helper tags work in the body of an extension, and in what a filter renders', async t => {
  t.equal(await view('{% slow 1 %}<scripts src="/a.js" />a{% endslow %}'), '(a)<script src="/a.js"></script>')
  t.equal(await view('{{ source | inner }}', { source: '<scripts src="/a.js" />a' }), 'a<script src="/a.js"></script>')
})

t.test('errors after async work fail the render', async t => {
  t.match(await fail('{% slow 1 %}\n{{ nothing() }}{% endslow %}'), { code: 'FST_TH_RENDER', line: 2 })
  t.match(await fail('{{ "bad" | later }}'), { code: 'FST_TH_RENDER', cause: { message: 'No' } })
  t.match(await fail('{% asyncAll i in ["bad", "bad"] %}{{ i | later }}{% endall %}'), { code: 'FST_TH_RENDER' })
  t.match(await fail('{% from "lib.njk" import other %}'), { code: 'FST_TH_RENDER', message: /defines: m, v/ })
})

t.test('the environment renders complete HTML outside any request', async t => {
  const call = (method, ...args) => new Promise((resolve, reject) => env[method](...args, (error, text) => error ? reject(error) : resolve(text)))
  t.equal(env.render('part.njk', { a: 5 }), 'part 5')
  t.equal(env.renderString('a<styles href="/a.css" />'), '<link rel="stylesheet" href="/a.css">a')
  t.equal(await call('render', 'remote.njk', { a: 2 }), 'remote 2')
  t.equal(await call('renderString', '{{ 1 | later }}', {}), '1')
  t.equal((await failure(call('render', 'gone.njk', {}))).code, 'FST_TH_TEMPLATE_NOT_FOUND')
  t.equal((await failure(call('renderString', '{{', {}))).code, 'FST_TH_SYNTAX')
  t.throws(() => env.renderString('{{ "bad" | later }}'), { code: 'FST_TH_NOT_SYNCHRONOUS' })
  t.equal(await app.view({ render: (data, done) => done(null, `own ${data.a}`) }, { a: 1 }), 'own 1')
  t.throws(() => env.renderString('{{'), { code: 'FST_TH_SYNTAX' })
  t.equal(await app.view(env.getTemplate('part.njk'), { a: 6 }), 'part 6')
  t.equal(await app.view(nunjucks.compile('<scripts src="/{{ a }}.js" />', env), { a: 7 }), '<script src="/7.js"></script>')
  const { m } = await new Promise(resolve => env.getTemplate('lib.njk').getExported((_, exported) => resolve(exported)))
  t.equal(String(m()), 'm')
  t.equal(env.loaders[0].getSource('part.njk').src, files['part.njk'])
})

t.test('a template of stock Nunjucks can include and extend ours', async t => {
  const other = new nunjucks.Environment([])
  const data = { a: 1, ours: env.getTemplate('part.njk'), base: env.getTemplate('base.njk') }
  t.equal(other.renderString('{% for a in [2] %}{% include ours %}{% endfor %}', data), 'part 2')
  t.equal(await view('{% include child %}', { ...data, child: nunjucks.compile('{% extends base %}{% block b %}{{ super() }}!{% endblock %}', other) }), '<base!>')
})

t.test('throwOnUndefined', async t => {
  const strict = await viewsWith(t, {}, { options: { throwOnUndefined: true } })
  t.equal(await strict.view('{{ 0 }}{% if a %}{% endif %}'), '0')
  t.equal(await strict.view('<provide a="{{ a }}" />'), '')
  t.match(await strict.fail('<provide a="Hi {{ a }}" />'), { code: 'FST_TH_RENDER' })
  t.match(await strict.fail('\n {{ a }}'), { code: 'FST_TH_RENDER', line: 2, column: 2 })
})
