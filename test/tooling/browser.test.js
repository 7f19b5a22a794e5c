import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import helmet from '@fastify/helmet'
import t from 'tap'
import { listen } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { siteWith } from './site.js'

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')
const NONCES_ONLY = { useDefaults: false, directives: { defaultSrc: ['\'none\''], imgSrc: ['\'self\''], frameAncestors: ['\'none\''] } }
const strict = app => app.register(helmet, { enableCSPNonces: true, contentSecurityPolicy: NONCES_ONLY, frameguard: { action: 'deny' } })
const unexpected = problems => problems.filter(text => !/status of (500|404)/.test(text))

t.setTimeout(180_000)

browserTest(t, 'the devtools in Chromium', async (t, browser) => {
  for (const [name, setup] of Object.entries({
    'no policy': {},
    'a policy of nonces only': { before: strict },
    'helmet\'s defaults, with the fragment loader': { before: app => app.register(helmet), assets: { fragments: true } }
  })) {
    await t.test(`the gallery is live under ${name}`, async t => {
      const origin = await listen(await siteWith(t, setup))
      const { page, problems } = await openPage(t, browser, { viewport: { width: 1300, height: 2000 } })
      await page.goto(`${origin}/_devtools`)
      const vote = page.frameLocator('#x-vote iframe').getByRole('button')
      await vote.click()
      t.equal(await vote.textContent(), '42 votes')
      const panel = page.frameLocator('iframe[title="x-panel: With footer"]').locator('section')
      t.equal(await panel.evaluate(element => getComputedStyle(element).backgroundColor), 'rgb(255, 244, 214)')
      t.equal(await page.locator('.bar').evaluate(element => getComputedStyle(element).position), 'sticky')

      await panel.evaluate(element => { element.style.height = '400px' })
      await page.waitForFunction(() => document.querySelector('iframe[title="x-panel: With footer"]').offsetHeight > 400)
      await page.getByRole('searchbox').fill('VOT')
      t.strictSame(await page.locator('.component:visible').evaluateAll(sections => sections.map(({ id }) => id)), ['x-vote'])
      await page.getByRole('searchbox').fill('zzz')
      t.ok(await page.getByText('No component has such a name.').isVisible())
      t.strictSame(unexpected(problems), [])
    })
  }

  await t.test('the error page works where a later hook puts the app\'s policy back', async t => {
    const app = await siteWith(t, { assets: { nonce: () => 'abc123' } })
    app.addHook('onSend', async (_request, reply) => { reply.header('content-security-policy', 'default-src \'nonce-abc123\' data:') })
    const { page, problems } = await openPage(t, browser)
    await page.goto(`${await listen(app)}/view/broken`)
    const mark = await page.locator('.caret i').evaluate(element => element.getBoundingClientRect().right)
    const tag = await page.locator('#place .marked').evaluate(line => {
      const text = [...line.childNodes].find(node => node.textContent.includes('<x-vot')).firstChild
      const range = new Range()
      range.setStart(text, 0)
      range.setEnd(text, text.data.indexOf('<x-vot') + 1)
      return range.getBoundingClientRect().right
    })
    t.ok(Math.abs(mark - tag) < 2, 'the mark stands under its column')
    t.strictSame(unexpected(problems), [])
  })

  await t.test('users\' text stays text', async t => {
    const markup = '"\'></title></pre></script><img id="live" src="x" onerror="window.ran=1">`<b id="live">`'
    const app = await siteWith(t, {
      files: {
        'views/throws.njk': `{# ${markup} #}<x-odd text="{{ query.text }}" />`,
        'views/components/odd.njk': `{# ${markup} #}{% props text: string = ${JSON.stringify(markup)} %}`,
        'views/components/odd.examples.njk': `{# ${markup} #}{% block a %}{# ${markup} #}{% endblock %}`,
        'views/declares.njk': '<scripts src="{{ query.text }}" /><scripts><script>{{ query.text | safe }}</script></scripts>'
      }
    })
    app.tagHelpers.component('odd', { load ({ text }) { throw new Error(text) } })
    const origin = await listen(app)
    const query = `?${new URLSearchParams({ text: markup })}`
    await app.inject(`/view/declares${query}`)
    // Without the policy, only escaping stands in the way.
    const { page } = await openPage(t, browser, { bypassCSP: true })
    for (const path of [`/view/throws${query}`, '/_devtools/components', '/_devtools/assets']) {
      await page.goto(origin + path)
      t.strictSame(await page.evaluate(() => [document.querySelectorAll('#live').length, window.ran]), [0, undefined], path)
      t.match(await page.locator('main').textContent(), '</script><img id="live" src="x" onerror="window.ran=1">')
    }
  })

  await t.test('each page is accessible, in both colour schemes, and fits a phone', async t => {
    const app = await siteWith(t)
    const origin = await listen(app)
    await app.inject('/report')
    for (const options of [{ colorScheme: 'light' }, { colorScheme: 'dark', viewport: { width: 375, height: 700 } }]) {
      const { page } = await openPage(t, browser, options)
      for (const path of ['/view/broken', '/_devtools/components', '/_devtools/assets']) {
        await page.goto(origin + path)
        await page.evaluate(AXE)
        const { violations } = await page.evaluate(() => window.axe.run({ iframes: false }))
        t.strictSame(violations.map(({ id, nodes }) => `${id} ${nodes[0].target}`), [], `${path}, ${options.colorScheme}`)
        t.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth))
      }
    }
  })
})
