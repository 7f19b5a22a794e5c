// The GOV.UK plugin: a journey of three pages in Chromium, and what its templates print.
import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import helmet from '@fastify/helmet'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import govuk from 'fastify-tag-helpers/govuk'
import navigation from 'fastify-tag-helpers/navigation'
import t from 'tap'
import { appWith, failure, folderWith, listen } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { PROJECT } from '../support/docs.js'
import { violations } from './site.js'
import { encode, object, pageOf, PNG, submission, URLENCODED, WHOLE_FORM } from './support.js'

const text = { type: 'string' }
const HOSTILE = '"><script>alert(1)</script>&amp;'

const ABOUT = {
  born: { type: 'string', format: 'date', title: 'Date of birth', description: 'For example, 27 3 2007' },
  contact: { title: 'How should we contact you?', oneOf: [{ const: 'email', title: 'By email' }, { const: 'post', title: 'By post' }] },
  email: { type: 'string', format: 'email', title: 'Email address' }
}
const PROOF = { proof: { type: 'string', title: 'Proof of address' }, names: { type: 'array', title: 'Other names', items: { type: 'string', title: 'Name' } } }
const fields = { contact: { template: 'radios' }, email: { onlyIf: { contact: 'email' } } }

const about = defineForm(object(ABOUT, ['born', 'contact', 'email']), { fields })
const proof = defineForm(object(PROOF, ['proof']), { fields: { proof: { file: { accept: ['image/png'] } } } })
const answers = defineForm(object({ ...ABOUT, ...PROOF }), { fields })

const FILES = {
  'question.njk': `{% extends "th-govuk/layout.njk" %}{% block pageTitle %}{{ heading }}{% endblock %}{% block content %}
    <form th-form="{{ form }}"><div th-error-summary></div><h1 class="govuk-heading-l">{{ heading }}</h1><editor /><x-govuk.button text="Continue" /></form>
    {% endblock %}`,
  'check.njk': `{% extends "th-govuk/layout.njk" %}{% set title = "Check your answers" %}
    {% block content %}<h1 class="govuk-heading-l">{{ title }}</h1><display form="{{ form }}" />{% endblock %}`
}

async function service (t) {
  const app = await appWith(t, FILES, { defaultContext: { serviceName: 'Apply for a permit', serviceUrl: '/' } })
  await app.register(helmet, { enableCSPNonces: true, contentSecurityPolicy: { useDefaults: false, directives: { defaultSrc: ['\'self\''], scriptSrc: ['\'self\''], styleSrc: ['\'self\''] } } })
  await app.register(forms, { locale: 'en-GB' })
  await app.register(navigation)
  await app.register(govuk)

  const saved = {}
  app.get('/', { config: { nav: { id: 'home', title: 'Home' } } }, async () => '')
  for (const [id, heading, form, next] of [['about', 'About you', about, '/proof'], ['proof', 'Your documents', proof, '/check']]) {
    app.get(`/${id}`, { config: { nav: { id, parent: 'home', title: heading } } }, (request, reply) => reply.viewAsync('question', { heading, form: form.from() }))
    app.post(`/${id}`, { config: { form, nav: id } }, (request, reply) => {
      if (!request.form.valid) return reply.viewAsync('question', { heading, form: request.form })
      Object.assign(saved, request.form.data)
      return reply.redirect(next, 303)
    })
  }
  app.get('/check', (request, reply) => reply.viewAsync('check', { form: answers.from(saved) }))
  return listen(app)
}

browserTest(t, 'a journey', async (t, browser) => {
  const origin = await service(t)

  for (const javaScriptEnabled of [true, false]) {
    await t.test(`${javaScriptEnabled ? 'with' : 'without'} JavaScript`, async t => {
      const { page, problems } = await openPage(t, browser, { javaScriptEnabled })
      const next = () => Promise.all([page.waitForEvent('load'), page.getByRole('button', { name: 'Continue' }).click()])
      const texts = async selector => (await page.locator(selector).allInnerTexts()).map(each => each.trim())

      async function inspect (name) {
        if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}-${javaScriptEnabled}.png`, fullPage: true })
        if (!javaScriptEnabled) return

        // govuk-frontend's own script gives a radio button `aria-expanded`, which axe-core does not allow.
        const found = await violations(page)
        t.strictSame(found.filter(line => !/^aria-allowed-attr: <input class="govuk-radios__input"/.test(line)), [], name)
      }

      await page.goto(`${origin}/about`)
      t.equal(await page.getByLabel('Email address').isVisible(), !javaScriptEnabled)
      t.strictSame([await texts('.govuk-breadcrumbs li'), await texts('.govuk-service-navigation__item')], [['Home'], ['About you', 'Your documents']])

      await page.getByLabel('Day').fill('27')
      await page.getByLabel('Year').fill('2007')
      await page.getByLabel('By email').check()
      await next()
      t.equal(await page.title(), 'Error: About you')
      t.strictSame(await texts('.govuk-error-summary:focus li'), ['Date of birth must include a month', 'Email address is required'])
      t.equal(await page.locator('.govuk-radios__conditional [name=email]:visible').count(), 1)
      await inspect('about')

      await page.getByRole('link', { name: 'must include a month' }).click()
      await page.keyboard.type('March')
      await page.getByLabel('By post').check()
      await next()
      t.equal(await page.title(), 'Your documents')

      await page.getByLabel('Proof of address').setInputFiles({ name: 'bill.png', mimeType: 'image/png', buffer: PNG })
      if (javaScriptEnabled) {
        await page.getByRole('button', { name: 'Add to Other names' }).click()
        await page.keyboard.type('Annie')
      }
      await inspect('proof')
      await next()

      t.strictSame(await texts('dd'), ['27 Mar 2007', 'By post', 'bill.png', 'Annie'])
      await inspect('check')
      t.strictSame(problems, [])
      if (javaScriptEnabled) t.ok(await page.evaluate(() => [...document.fonts].some(({ status }) => status === 'loaded')))
    })
  }
})

t.test('each kind of field posts what it shows, and text stays text', async t => {
  const app = await appWith(t, { 'page.njk': `${WHOLE_FORM}<display form="{{ form }}" />`, 'editors/mine.njk': '{% extends "editors/field.njk" %}' }, { options: { autoescape: false } })
  await app.register(forms, { csrf: false, locale: 'de' })
  await app.register(govuk)

  const titled = { type: 'string', title: HOSTILE, description: HOSTILE }
  const form = defineForm(object({
    line: titled,
    own: titled,
    on: { type: 'boolean', title: HOSTILE },
    lines: titled,
    choice: { enum: [HOSTILE, 'b'] },
    rate: { type: 'number' },
    many: { type: 'array', uniqueItems: true, items: { enum: [HOSTILE, 'b'] } },
    at: { type: 'string', format: 'date-time' },
    rows: { type: 'array', items: object({ day: { type: 'string', format: 'date' }, note: text }, [], { title: HOSTILE }) },
    secret: { type: 'string', format: 'password' }
  }), { fields: { own: { template: 'mine' }, lines: { onlyIf: 'on' }, rate: { options: [1.125] } } })

  const values = {
    line: HOSTILE, own: HOSTILE, on: true, lines: `\n a\n${HOSTILE}`, choice: HOSTILE, rate: 1.125, many: [HOSTILE],
    at: '2024-03-01T10:00:00Z', rows: [{ day: '2024-03-01', note: 'a\nb' }]
  }
  app.get('/', (request, reply) => reply.viewAsync('page', { form: form.from({ ...values, secret: 'hunter2' }) }))
  app.post('/', { config: { form } }, async request => request.form)

  const page = pageOf(await app.inject('/'))
  const posted = await app.inject({ method: 'POST', url: '/', headers: URLENCODED, payload: encode(submission(page)) })
  t.strictSame(posted.json(), { valid: true, data: values, errors: [] })
  t.strictSame([page.all('script').filter(script => script.text === 'alert(1)'), page.body.includes('hunter2')], [[], false])
  t.equal(page.all('textarea', { name: 'lines' }).length, 1)
  t.equal(page.one('dd').text.trim(), HOSTILE)
})

t.test('each macro is a component', async t => {
  const macros = readdirSync(`${PROJECT}/node_modules/govuk-frontend/dist/govuk/components`).filter(name => !name.includes('.'))
  const app = await appWith(t)
  await app.register(forms)
  await app.register(govuk)

  for (const name of macros) {
    const raw = `<x-govuk.${name} id="a" name="a" text="A" service-name="A" items="{{ items }}" />`
    t.match(await app.view({ raw }, { items: [{ text: 'A', href: '/a', heading: { text: 'A' }, content: { text: 'A' } }] }), /class="[^"]*govuk-/, name)
  }
})

t.test('what is missing is named', async t => {
  t.match(await failure((await appWith(t)).register(govuk).ready()), { code: 'FST_TH_REGISTRATION', message: /after .*forms/ })

  // An install that has every package but that one.
  const root = folderWith(t)
  for (const path of ['package.json', 'dist']) cpSync(`${PROJECT}/${path}`, `${root}/${path}`, { recursive: true })
  mkdirSync(`${root}/node_modules`)
  for (const name of readdirSync(`${PROJECT}/node_modules`).filter(name => name !== 'govuk-frontend')) {
    symlinkSync(`${PROJECT}/node_modules/${name}`, `${root}/node_modules/${name}`, 'junction')
  }

  const script = `
    const app = (await import('fastify')).default()
    await app.register(import('fastify-tag-helpers'), { root: 'dist/plugins' })
    await app.register(import('fastify-tag-helpers/forms'))
    await app.register(import('fastify-tag-helpers/govuk')).ready().catch(({ message }) => console.log(message))`
  const output = execFileSync(process.execPath, ['--input-type=module', '--eval', script], { cwd: root, encoding: 'utf8' })
  t.match(output, 'npm install govuk-frontend@6')
})
