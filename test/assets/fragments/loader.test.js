// Fragments in Chromium under a nonce-only policy, with htmx 2, htmx 4 and fetch.
import t from 'tap'
import { browserTest } from '../../support/browser.js'
import { DRIVERS, openSite, raw } from './support.js'

const HOME = ['head', 'site', 'home', 'common', 'start clock 0']

browserTest(t, 'the loader', async (t, browser) => {
  for (const driver of DRIVERS) {
    await t.test(driver, async t => {
      const { first, swap, send, style, page, problems, requests, logOf, failing } = await openSite(t, browser, driver)
      t.same(first, HOME)

      failing.add('/chart-')
      t.same(await swap('/view/chart?n=1'), [], 'nothing runs or starts without its library')
      t.match(await page.evaluate(() => window.failure.url), /\/_assets\/chart-\w+\.css$/)
      if (driver === 'fetch') t.match(await page.evaluate(() => window.rejected), /^Could not load http/)
      failing.clear()
      failing.add('/vote-')
      t.same(await logOf(() => page.evaluate(() => window.failure.retry().catch(() => {}))), ['chart', 'draw 1'])
      failing.clear()
      t.same((await logOf(() => page.evaluate(() => window.failure.retry()))).sort(), ['start clock 1', 'start vote 1'], 'a retry goes on where it stopped')
      t.same(problems.splice(0).filter(problem => !problem.includes('503')), [])
      t.equal(await style(), '1px,2px,3px')

      requests.length = 0
      for (const n of [2, 3]) t.same(await swap(`/view/chart?n=${n}`), [`end clock ${n - 1}`, `end vote ${n - 1}`, `draw ${n}`, `start clock ${n}`, `start vote ${n}`])
      t.same(requests, ['/view/chart?n=2', '/view/chart?n=3'], 'a file loads once')
      t.same(await page.evaluate(() => ['link[rel=stylesheet]', 'style', '#box script, #box link'].map(selector => document.querySelectorAll(selector).length)), [2, 1, 0])

      t.same(await swap(raw('<scripts src="/one.js" />')), ['end clock 3', 'end vote 3', 'one'])
      t.same(await swap(raw('<scripts needs="pair" />')), ['two'], 'of a bundle, only what the page lacks')
      const once = raw('<scripts once="tip"><script>log.push({{ range(1000) | random }} * 0)</script></scripts><scripts><script>log.push("each")</script></scripts>')
      t.same([await swap(once), await swap(once)], [[0, 'each'], ['each']])
      await swap(raw('<scripts><script type="application/json" id="data">[1]</script></scripts><styles><template><link rel="stylesheet" href="/no.css"></template></styles>'))
      t.equal(await page.locator('#box #data').count(), 1, 'data stays in the fragment')
      t.notOk(requests.includes('/no.css'))
      t.same(problems, [])

      t.same(await swap('/view/chart?n=4&status=422'), ['draw 4', 'start clock 4', 'start vote 4'], 'an error reply that is swapped in')
      if (driver !== 'fetch') {
        await send(`${raw('<p></p><scripts><script>log.push("unswapped")</script></scripts>')}&status=500`, 'none')
        t.same(await swap(raw('<p></p>')), ['end clock 4', 'end vote 4'], 'and one that is not')
      }
    })
  }

  await t.test('a fresh page: the library comes before the code, and two swaps at once share it', async t => {
    for (const driver of DRIVERS) {
      const { swap, send, page, problems, requests, takeLog } = await openSite(t, browser, driver)
      await page.evaluate(() => document.body.append(Object.assign(document.createElement('div'), { id: 'second' })))
      await Promise.all([send('/view/chart?n=1'), send('/view/chart?n=2', 'innerHTML', '#second')])
      await page.waitForFunction(() => window.loads === 2)
      const log = await takeLog()
      t.equal(log[0], 'chart', driver)
      t.same(log.toSorted(), ['chart', 'draw 1', 'draw 2', 'start clock 1', 'start clock 2', 'start vote 1', 'start vote 2'])
      t.equal(requests.filter(url => /chart-\w+\.js/.test(url)).length, 1)
      await page.evaluate(() => { document.querySelector('#box').replaceChildren(); window.second.remove() })
      await takeLog()
      t.same(await swap(raw('<scripts needs="pair" />')), ['one', 'two'])
      t.same(await swap(raw('<scripts src="/two.js" /><scripts src="/site.js" />')), [], 'members of a bundle, and files of the page, count as loaded')
      t.same(problems, [])
    }
  })

  await t.test('after an outage, one retry brings all', async t => {
    const files = Object.fromEntries(['a', 'b'].flatMap(name => [
      [`views/components/${name}.njk`, '<p></p>'], [`views/components/${name}.client.js`, `import './both.js'; export default () => { log.push('${name}') }`]
    ]))
    const { swap, page, logOf, failing } = await openSite(t, browser, 'fetch', { files: { ...files, 'views/components/both.js': 'log.push("both")' }, assets: { integrity: false } })
    for (const [source, log] of [['<scripts src="/one.js" /><scripts src="/two.js" />', ['one', 'two']], ['<x-a />', ['both', 'a']]]) {
      failing.add('/_assets/')
      t.same(await swap(raw(source)), [])
      await page.waitForFunction(() => document.querySelector('link[rel=preload]') === null)
      failing.clear()
      t.same(await logOf(() => page.evaluate(() => window.failure.retry())), log)
    }
  })

  await t.test('neither an async script nor an @import that fails holds a fragment up', async t => {
    const { send, page, takeLog, style } = await openSite(t, browser, 'fetch', { files: { 'public/imports.css': '@import "/gone.css"; #box { top: 7px }' } })
    await send(raw('<styles href="/imports.css" /><scripts src="/gone.js" async /><x-vote n="1" />'))
    await page.waitForFunction(() => window.loads === 2)
    t.same(await takeLog(), ['start vote 1'])
    t.match(await page.evaluate(() => window.failure.url), /gone\.js$/)
    t.equal(await style(), '7px,auto,3px')
  })

  await t.test('other ways to swap', async t => {
    for (const driver of ['htmx 2', 'htmx 4']) {
      const { swap, problems } = await openSite(t, browser, driver)
      t.same(await swap(raw('<table><tbody id="rows"></tbody></table><p id="old"></p><p id="aside"></p>')), [], driver)
      t.same(await swap(raw('<styles><style>tr { top: 0 }</style></styles><tr><td><x-vote n="row" /></td></tr>'), 'beforeend swap:30ms', '#rows'), ['start vote row'])
      t.same(await swap(raw('<p id="aside" hx-swap-oob="true"><x-vote n="oob" /></p>'), 'delete', '#old'), ['start vote oob'])
      t.same(await swap(raw('<x-clock n="outer" />'), 'outerHTML', '#aside'), ['end vote oob', 'start clock outer'])
      t.same(problems, [])
    }
  })

  await t.test('swap() takes a whole page, and leaves the element for a 204', async t => {
    const { swap, page, problems } = await openSite(t, browser, 'fetch')
    t.same(await swap('/view/report', 'innerHTML', 'body'), ['end clock 0', 'chart', 'draw r', 'start clock r', 'start vote r'])
    await page.evaluate(async () => window.tagHelpers.swap(document.body, await fetch('/view/home?status=204')))
    t.same(await page.locator('h1').allTextContents(), ['Report'])
    t.same(problems, [])
  })
})
