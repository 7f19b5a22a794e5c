// Buttons that post a field of the form, in real Chromium.
import { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import { listen } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { formsApp, object } from './support.js'

const PAGE = `<!doctype html><link rel="icon" href="data:,">
<form th-form="{{ form }}"><editor for="title" /><span th-error-for="intent"></span>
  <button name="intent" value="draft">Draft</button><button name="intent" value="publish">Publish</button>
</form>`

browserTest(t, 'the pressed button counts in the browser\'s checks', async (t, browser) => {
  const form = defineForm(object({ intent: { enum: ['draft', 'publish'] }, title: { type: 'string' } }, ['intent']), {
    fields: { title: { requiredIf: { intent: 'publish' } } }
  })
  const app = await formsApp(t, { 'page.njk': PAGE })
  const posts = []
  app.get('/', (request, reply) => reply.viewAsync('page', { form: form.from() }))
  app.post('/', { config: { form } }, async (request, reply) => reply.type('text/html').send(`<p id="saved">${posts.push(request.form.data)}</p>`))
  const { page } = await openPage(t, browser)
  await page.goto(await listen(app), { waitUntil: 'networkidle' })
  await page.click('[value=publish]')
  t.strictSame(await page.locator('.th-error:visible').allTextContents(), ['Title is required'])
  await page.click('[value=draft]')
  await page.waitForSelector('#saved')
  t.strictSame(posts, [{ intent: 'draft' }])
})
