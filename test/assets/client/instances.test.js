// Which element an instance starts on, with which data, and when it ends.
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import t from 'tap'
import { failure, listen } from '../../support/app.js'
import { browserTest, openPage } from '../../support/browser.js'
import { elementsOf, layout, pageOf, siteWith } from '../files/support.js'

const START = 'export default () => {}'

/** Each instance as `element script data`. */
function instancesOf (html) {
  return elementsOf(html).flatMap(element => Object.keys(element).flatMap(name => {
    const script = /^data-th-(.+)-\w{8}$/.exec(name)?.[1]
    return script === undefined ? [] : `${element.tag} ${script} ${element[name]}`
  }).sort())
}

async function appFor (t, templates, scripts) {
  const app = await siteWith(t, Object.fromEntries([
    ...Object.entries(templates).map(([name, text]) => [`views/${name}.njk`, text]), ...scripts.map(name => [`views/${name}.client.js`, START])
  ]), { production: true })
  return app
}

t.test('the first element that shows is the root', async t => {
  const app = await appFor(t, {
    page: '<x-a n="1" /><table><x-row /></table><x-outer /><x-empty /><x-a n="2" />',
    'components/a': '{% props n: number %}\n{% client n=n %}text <!-- <u> --><style>/* <u> */</style><link rel="x"><b title="<u>"><i></i></b><i></i>',
    'components/row': '<tr><td></td></tr>',
    'components/outer': '{% client a=1, b=1 %}<x-a n="3" />{% client b=2 %}',
    'components/empty': '{% client %}{% if no %}<p></p>{% endif %}'
  }, ['components/a', 'components/row', 'components/outer', 'components/empty'])
  t.same(instancesOf(await pageOf(app)), ['b a {"n":1}', 'tr row {}', 'b a {"n":3}', 'b outer {"a":1,"b":2}', 'b a {"n":2}'])
})

t.test('a root that comes from async work, or after a placeholder', async t => {
  const app = await appFor(t, {
    page: '<x-outer /><x-late />{% include "placed.njk" %}',
    placed: '<styles render /><stack name="none" /><u></u>',
    'components/outer': '{% client outer=true %}<x-nothing /><x-slow /><i></i>',
    'components/late': '<x-nothing /><s></s>',
    'components/nothing': '',
    'components/slow': '{% client value=value %}<b></b>'
  }, ['components/outer', 'components/slow', 'components/late', 'placed'])
  for (const name of ['slow', 'nothing']) app.tagHelpers.component(name, { load: () => sleep(5, { value: 7 }) })
  t.same(instancesOf(await pageOf(app)), ['b outer {"outer":true}', 'b slow {"value":7}', 's late {}', 'u placed {}'])
})

t.test('layouts, pages, blocks and macros', async t => {
  const app = await appFor(t, {
    base: layout('{% block top %}{% endblock %}{% block main %}{% endblock %}', '<title>{% block title %}{% endblock %}</title>'),
    page: '{% extends "base.njk" %}{% client id=1 %}{% block title %}Hi{% endblock %}{% block main %}<main></main>{% endblock %}',
    chosen: '{% extends "base.njk" %}{% block top %}<nav></nav>{% endblock %}{% block main %}{% client id=2 %}<main></main>{% endblock %}',
    macros: '{% macro tag(n) %}{% client n=n %}<b>{{ caller() if caller }}</b>{% endmacro %}',
    calls: '{% from "macros.njk" import tag %}{% call tag(1) %}{{ tag(2) }}{% endcall %}'
  }, ['base', 'page', 'chosen', 'macros'])
  app.get('/block', (request, reply) => reply.viewBlock('page', 'main'))
  t.same(instancesOf(await pageOf(app)), ['html base {}', 'main page {"id":1}'])
  t.same(instancesOf(await pageOf(app, 'chosen')), ['html base {}', 'main chosen {"id":2}'])
  t.same(instancesOf((await app.inject('/block')).body), ['main page {"id":1}'])
  t.same(instancesOf(await pageOf(app, 'calls')), ['b macros {"n":1}', 'b macros {"n":2}'])
})

t.test('any data is read back unchanged', async t => {
  const app = await appFor(t, { page: '{% client camelCase=value, marked=text | safe %}<p></p>' }, ['page'])
  await app.ready()
  await fc.assert(fc.asyncProperty(fc.jsonValue(), fc.string({ unit: fc.constantFrom('"', '\'', '<', '>', '&', '\\', '\r', '\0', 'é', '$&', '</script>') }), async (value, text) => {
    const [instance] = instancesOf(await app.view('page', { value, text }))
    return instance === `p page ${JSON.stringify({ camelCase: value, marked: text })}`
  }), { seed: 1, numRuns: 200 })
  t.pass()
})

t.test('a {% client %} that cannot work is an error at its line', async t => {
  const app = await appFor(t, {
    none: '\n{% client a=1 %}<p></p>', text: '\n{% client a=1 %}only text', big: '\n{% client a=big %}<p></p>',
    late: '<p></p><stack name="none">\n{% client a=1 %}</stack>'
  }, ['text', 'big', 'late'])
  for (const [name, message] of [['none', 'none.client.js'], ['text', 'no element'], ['big', 'JSON'], ['late', 'after its instance']]) {
    t.match(await failure(app.view(name, { big: 1n })), { code: 'FST_TH_CLIENT', template: `${name}.njk`, line: 2, message })
  }
})

browserTest(t, 'in a browser', async (t, browser) => {
  const app = await siteWith(t, {
    'public/classic.js': 'window.log = ["classic"]',
    'views/page.njk': layout('<x-vote n="1" /><x-vote n="2" /><x-vote n="0" /><x-vote n="3" /><x-other /><x-broken /><x-bare /><scripts src="/classic.js" defer />'),
    'views/components/count.js': 'log.push("shared"); export const state = { starts: 0 }',
    'views/components/vote.njk': '{% props n: number %}\n{% client n=n %}<button id="b{{ n }}">0</button>',
    'views/components/vote.css': 'button { color: rgb(1, 2, 3) }',
    'views/components/vote.client.ts': `import { state } from './count.js'
      export default function (root: HTMLElement, { n }: { n: number }) {
        if (n === 0) throw new Error('zero')
        state.starts++
        log.push('start ' + n)
        root.addEventListener('click', () => { root.textContent = String(Number(root.textContent) + n) })
        return () => log.push('end ' + n)
      }`,
    'views/components/other.njk': '<p></p>',
    'views/components/other.client.js': 'import { state } from "./count.js"; export default async () => { log.push("other " + state.starts); return () => log.push("end other") }',
    'views/components/broken.njk': '<i></i>',
    'views/components/broken.client.js': 'export default async () => { throw new Error("async") }',
    'views/components/bare.njk': '<i></i>',
    'views/components/bare.client.js': 'log.push("bare")'
  }, { production: true, assets: { integrity: true } })
  const { page, problems } = await openPage(t, browser)
  const after = async change => {
    await page.evaluate(change)
    return page.evaluate(() => window.log.splice(0))
  }
  await page.goto(`${await listen(app)}/view/page`)
  t.same(await after(() => {}), ['classic', 'shared', 'start 1', 'start 2', 'start 3', 'other 3', 'bare'])
  t.same(problems, ['zero', 'async'])
  await page.click('#b2')
  t.same(await page.locator('button').allTextContents(), ['0', '2', '0', '0'])
  t.equal(await page.locator('#b1').evaluate(button => getComputedStyle(button).color), 'rgb(1, 2, 3)')

  t.same(await after(() => document.body.append(window.b1)), [], 'moving is not leaving')
  t.same(await after(() => { (window.kept = window.b2).remove(); document.querySelector('p').remove() }), ['end 2', 'end other'])
  t.same(await after(() => document.body.append(window.kept, window.b3.cloneNode())), ['start 2', 'start 3'], 'a return and a copy start')
  t.same(await after(() => { window.b1.attributes[0].value = '{"n":9}' }), ['end 1', 'start 9'], 'a morph to other data starts anew')
  t.same(await after(() => window.b1.removeAttributeNode(window.b1.attributes[0]) && 0), ['end 9'])
})
