// What an editor is told while templates and source files change.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { standaloneViews } from '../../../dist/lib/tooling/standalone.js'
import { Workspace } from '../../../dist/lib/tooling/strict/workspace.js'
import { folderWith, writeFiles } from '../../support/app.js'

const ROUTES = `
export interface Product {
  /** In cents. */
  price: number
}
export type Tone = 'plain' | 'warn'
declare const reply: any, products: Product[], form: { addError (): void, data: { name: string, links: Array<{ url: string }> } }
reply.view('home', { products, form })`

const HOME = '{% for product in products %}<x-price of="{{ product }}" />{% endfor %}<form th-form="{{ form }}"> </form><my-list items="{{ products }}" />'

const root = folderWith(t, {
  'tsconfig.json': '{ "compilerOptions": { "lib": ["es5"], "types": [] } }',
  'routes.ts': ROUTES,
  'views/home.njk': HOME,
  'views/components/price.njk': '{% import type { Tone } from "../../routes" %}{% props of, tone?: Tone %}{{ of.price }}'
})
const [routes, home, price] = ['routes.ts', 'views/home.njk', 'views/components/price.njk'].map(name => join(root, name))
const workspace = new Workspace(standaloneViews({ root: join(root, 'views') }), { knowsApp: false })
const problemsIn = async path => (await workspace.findingsIn(path)).map(({ problem }) => problem)

t.test('a place knows its variables, their members and its form', async t => {
  const cursor = workspace.at(price, Infinity)
  t.equal(cursor.typeOf('of'), 'Product')
  t.equal(cursor.typeOf('of.other'), undefined)
  t.strictSame(cursor.membersOf('of'), [{ name: 'price', type: 'number', isCallable: false, documentation: 'In cents.' }])
  t.strictSame(cursor.declarationOf('of.price'), { path: routes, line: 4, column: 3 })
  t.notOk(cursor.variables().some(({ name }) => name === 'products'))
  t.strictSame(cursor.membersOf('of.('), [])
  t.strictSame(workspace.valuesOf(price, 'tone'), ['plain', 'warn'])
  t.strictSame(workspace.at(home, HOME.indexOf('</form>')).fields().map(({ name }) => name), ['name', 'links', 'links[0].url'])
})

t.test('unsaved text counts, of a caller and of a source file', async t => {
  t.strictSame([await problemsIn(home), await problemsIn(price), workspace.notes], [[], [], []])

  workspace.setText(home, HOME.replace('{{ product }}', '{{ loop }}'))
  t.strictSame(await problemsIn(price), ['`Loop` has no `price`.'])
  workspace.setText(home, undefined)

  workspace.setText(routes, ROUTES.replace('price:', 'cost:'))
  t.strictSame(await problemsIn(price), ['`Product` has no `price`.'])
  workspace.setText(routes, undefined)
  t.strictSame(await problemsIn(price), [])
})

t.test('without the app, the source files tell its filters and routes', async t => {
  const added = 'declare const env: any, request: any\nenv.addFilter("money", String)\nconst nav = { id: "product" }\nrequest.nav.url("prodcut")'
  workspace.setText(routes, `${ROUTES}\n${added}`)
  workspace.setText(home, '{{ 1 | money }}{{ 1 | mony }}{{ 1 | other }}')
  t.strictSame([await problemsIn(home), await problemsIn(routes)], [['There is no filter `mony`.'], ['No route has the id "prodcut".']])

  workspace.setText(routes, undefined)
  workspace.setText(home, undefined)
})

t.test('past the limit on the types of one page, a component is unknown and not wrong', async t => {
  const callers = Array.from({ length: 300 }, (_, index) => `<x-price of="{{ { prise: 1, n${index}: 1 } }}" />`).join('')
  workspace.setText(home, `${callers}<x-price of="{{ products[0] }}" />`)
  t.strictSame(await problemsIn(price), [])
  workspace.setText(home, undefined)
})

t.test('files come and go', async t => {
  const [more, about] = ['more.ts', 'views/about.njk'].map(name => join(root, name))
  writeFiles(root, { 'more.ts': 'export const show = (reply: any) => reply.view("about", { year: 1 })' })
  workspace.fileChanged(more)
  t.strictSame(await problemsIn(more), ['There is no template "about".'])

  writeFiles(root, { 'views/about.njk': '{{ yaer }}' })
  workspace.fileChanged(about)
  t.strictSame([await problemsIn(more), await problemsIn(about)], [[], ['Nothing gives `yaer`.']])

  rmSync(more)
  workspace.fileChanged(more)
  t.strictSame(await problemsIn(about), [])
})

t.test('a check can be given up', async t => {
  await t.rejects(workspace.findingsIn(price, AbortSignal.abort()), { name: 'AbortError' })
})
