// docs/sessions.md, with @fastify/session, @fastify/flash and htmx.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import t from 'tap'
import { browserTest } from '../support/browser.js'
import { filesOf, PROJECT, projectWith } from '../support/docs.js'
import { appOf, follow, styleOf, visitApp } from './support.js'

t.setTimeout(180_000)
process.env.SESSION_SECRET = 'a secret for tests, long enough to be taken'

const ANN = { email: 'ann@example.org', password: 'right' }
const OUT_OF_DATE = 'That page was out of date. Please try again'
const subscribers = []
const db = {
  checkPassword: async (email, password) => email === ANN.email && password === ANN.password && { id: 1, name: '<Ann>' },
  subscribe: async id => subscribers.push(id)
}
const files = filesOf('docs/sessions.md')
const app = await appOf(t, files, { packages: ['zod', 'htmx.org'], db })

const cookiesOf = response => Object.fromEntries(response.cookies.map(({ name, value }) => [name, value]))
const toastsIn = response => [...response.body.matchAll(/class="toast">(.*?)</g)].map(match => match[1])

async function openForm () {
  const response = await app.inject('/sign-in')
  return { cookies: cookiesOf(response), token: /name="_csrf" value="(.*?)"/.exec(response.body)[1] }
}

function post (url, { cookies, token }) {
  return app.inject({ method: 'POST', url, cookies, payload: { ...ANN, _csrf: token } })
}

async function toastsAfter (redirect, cookies = cookiesOf(redirect)) {
  return toastsIn(await app.inject({ url: redirect.headers.location, cookies }))
}

t.test('a token counts only in its own session', async t => {
  const [mine, other] = [await openForm(), await openForm()]
  t.same(Object.keys(mine.cookies), ['sessionId'])
  t.same(await toastsAfter(await post('/sign-in', { ...other, token: mine.token }), other.cookies), [OUT_OF_DATE])
  t.same(await toastsAfter(await post('/sign-in', { token: mine.token })), [OUT_OF_DATE])
  t.equal((await post('/subscribe', mine)).headers.location, '/sign-in')

  const cookies = cookiesOf(await post('/sign-in', mine))
  await app.inject({ url: '/', cookies })
  t.same(await toastsAfter(await post('/sign-out', { cookies, token: mine.token }), cookies), [OUT_OF_DATE], 'the token from before the sign-in')
  t.notMatch((await app.inject({ url: '/', cookies: mine.cookies })).body, 'Sign out', 'the id from before the sign-in')
})

t.test('a message waits for a page of its own visitor, and shows once', async t => {
  const cookies = cookiesOf(await post('/sign-in', await openForm()))
  const stranger = await app.inject('/')
  t.same([toastsIn(stranger), stranger.cookies], [[], []])

  const script = await app.inject({ url: /<script[^>]* src="(.*?)"/.exec(stranger.body)[1], cookies })
  t.same([script.statusCode, script.cookies], [200, []])

  t.same(toastsIn(await app.inject({ url: '/', cookies })), ['Welcome, &lt;Ann&gt;'])
  t.same(toastsIn(await app.inject({ url: '/', cookies })), [])
})

t.test('the views fit the declared session', async t => {
  const { root } = projectWith(t, { ...files, 'jsconfig.json': '{ "compilerOptions": { "module": "nodenext" } }' }, ['zod', 'htmx.org', 'typescript'])
  const command = [join(PROJECT, 'dist/lib/tooling/bin.js'), 'check', '--strict', 'views']
  t.equal(execFileSync(process.execPath, command, { cwd: root, encoding: 'utf8' }), 'No problems; 6 templates checked.\n')
})

browserTest(t, 'signing in, subscribing and signing out', async (t, browser) => {
  const { page, problems } = await visitApp(t, browser, app, { path: '/sign-in' })
  const toasts = page.getByRole('status').locator('.toast')
  await page.getByLabel('Email').fill(ANN.email)
  await page.getByLabel('Password').fill('wrong')
  await follow(page.getByRole('button'))
  t.match(await page.textContent('.th-summary'), 'The email address or the password is wrong')

  await page.getByLabel('Password').fill(ANN.password)
  await follow(page.getByRole('button'))
  t.same(await toasts.allTextContents(), ['Welcome, <Ann>'])

  await page.reload()
  await page.getByRole('button', { name: 'Subscribe' }).click()
  await toasts.waitFor()
  t.same(await toasts.allTextContents(), ['Subscribed'])
  t.equal(await styleOf(toasts, 'backgroundColor'), 'rgb(0, 128, 128)')
  t.same(subscribers, [1])

  await follow(page.getByText('Sign out'))
  t.same(await toasts.allTextContents(), ['You have signed out'])

  await page.goto(new URL('/sign-in', page.url()).href)
  await page.getByLabel('Email').fill(ANN.email)
  await page.getByLabel('Password').fill(ANN.password)
  await follow(page.getByRole('button'))
  await page.context().clearCookies()
  await follow(page.getByRole('button', { name: 'Subscribe' }))
  t.match(page.url(), /\/sign-in$/, 'htmx leaves the page when the session has ended')
  t.same(problems.filter(problem => !problem.includes('422')), [])
})
