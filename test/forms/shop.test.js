// A shop's admin pages in Chromium, with and without JavaScript, and the script's corner cases.
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import { z } from 'zod'
import { appWith, listen } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { library } from '../support/library.js'
import { violations } from './site.js'
import { object, PNG } from './support.js'

const PHOTO = { name: 'tea.png', mimeType: 'image/png', buffer: PNG }
const HTMX = { 2: 'htmx2/dist/htmx.js', 4: 'htmx.org/dist/htmx.js' }

const product = defineForm(z.object({
  name: z.string().trim().min(2, 'Give a longer name').max(3).refine(name => name !== 'Gin', 'That name is taken'),
  price: z.number().positive(),
  photo: z.file().max(2000).mime(['image/png', 'image/jpeg']).optional(),
  categories: z.array(z.number()),
  onSale: z.boolean(),
  until: z.date()
}), {
  fields: {
    categories: { options: async () => [{ value: 1, label: 'Drinks' }, { value: 2, label: 'Gifts' }] },
    until: { onlyIf: 'onSale', template: 'date-parts' }
  }
})

const schema = object({ a: { type: 'integer' }, b: { type: 'integer' } }, ['a'])
const small = { blur: defineForm(schema), submit: defineForm(schema, { clientChecks: 'submit' }), off: defineForm(schema, { clientChecks: false }) }

const page = body => `<!doctype html><html lang="en"><head><title>Shop</title><link rel="icon" href="data:,"></head><body><main><h1>Shop</h1>${body}</main></body></html>`
const FILES = {
  'product.njk': page(`<form th-form="{{ form }}"><div th-error-summary></div><editor /><button>Save</button></form>
    <form th-csrf action="/delete"><button>Delete</button></form>`),
  'plain.njk': page(`<form th-form="{{ form }}" id="f"><div th-error-summary></div><editor for="a" /><button type="reset">Reset</button><button>Save</button></form>
    <div th-form="{{ form }}"><input th-for="b" form="f"><p th-error-for="b"></p></div>`),
  'bare.njk': page('<form th-form="{{ form }}"><div th-error-summary></div><input th-for="a"><div hidden><p th-error-for="a"></p></div><button>Save</button></form>'),
  'live.njk': page(`{% if version %}<scripts src="/htmx/{{ version }}" />{% endif %}{% block form %}
    <form th-form="{{ form }}" hx-post="/live" hx-trigger="change, submit" hx-swap="outerHTML">
      <div th-error-summary></div><editor /><button type="button" hx-delete="/delete" hx-target="this" hx-swap="outerHTML">Delete</button>
    </form>{% endblock %}`)
}

async function shop (t, files) {
  const app = await appWith(t, { ...FILES, ...files }, { assets: { fragments: true } })
  await app.register(forms)
  const done = (reply, text) => reply.type('text/html').send(`<link rel="icon" href="data:,"><p id="done">${text}</p>`)

  app.get('/', (request, reply) => reply.viewAsync('product', { form: product.from() }))
  app.post('/', { config: { form: product } }, async ({ form }, reply) => {
    if (!form.valid) return reply.viewAsync('product', { form })
    return done(reply, JSON.stringify({ ...form.data, photo: PNG.equals(Buffer.from(await form.data.photo.arrayBuffer())) }))
  })
  app.route({ method: ['POST', 'DELETE'], url: '/delete', config: { csrf: true }, handler: (request, reply) => done(reply, 'Deleted') })

  for (const [checks, form] of Object.entries(small)) {
    app.get(`/${checks}/:view`, ({ params, query }, reply) => reply.viewAsync(params.view, { form: form.from(), ...query }))
    app.post(`/${checks}/:view`, { config: { form } }, (request, reply) => done(reply, 'The server answered'))
  }
  app.post('/live', { config: { form: small.off } }, ({ form }, reply) => reply.viewBlock('live', 'form', { form }))
  app.get('/htmx/:version', ({ params }, reply) => reply.type('text/javascript').send(library(HTMX[params.version])))
  return listen(app)
}

const errors = page => page.locator('.th-error:visible').allTextContents()
const press = (page, name) => page.getByRole('button', { name }).click()

browserTest(t, 'a shop', async (t, browser) => {
  const origin = await shop(t)

  for (const javaScriptEnabled of [true, false]) {
    await t.test(`a product, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`, async t => {
      const { page, problems } = await openPage(t, browser, { javaScriptEnabled })
      const save = async () => {
        await press(page, 'Save')
        await page.locator('.th-summary:visible, #done').waitFor()
      }
      await page.goto(origin)
      t.equal(await page.getByLabel('Day').isVisible(), !javaScriptEnabled)

      await page.getByLabel('Name').fill(' x ')
      await page.getByLabel('On sale').check()
      await page.getByLabel('Day').fill('3')
      await page.getByLabel('Photo').setInputFiles({ ...PHOTO, buffer: Buffer.alloc(3000) })
      await save()
      t.strictSame(await errors(page), ['Give a longer name', 'Price is required', 'Photo must be no larger than 2 kB', 'Until must include a month and year'])
      t.strictSame(await page.locator('[name^=until][aria-invalid]').evaluateAll(all => all.map(({ name }) => name)), ['until.month', 'until.year'])
      if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/product-${javaScriptEnabled}.png`, fullPage: true })
      if (javaScriptEnabled) t.strictSame(await violations(page), [])

      await page.getByLabel('Name').fill('Gin')
      await page.getByLabel('Price').fill('2,5')
      await page.getByLabel('Gifts').check()
      await page.getByLabel('On sale').uncheck()
      await page.getByLabel('Photo').setInputFiles(PHOTO)
      await Promise.all([page.waitForEvent('load'), save()])
      t.strictSame(await errors(page), ['That name is taken', 'Photo: choose the file again'])

      await page.getByLabel('Name').fill('')
      await page.getByLabel('Name').pressSequentially('Tea')
      await page.getByLabel('Photo').setInputFiles(PHOTO)
      await press(page, 'Save')
      t.strictSame(JSON.parse(await page.textContent('#done')), { name: 'Tea', price: 2.5, photo: true, categories: [2], onSale: false })

      await page.goto(origin)
      await press(page, 'Delete')
      t.strictSame([await page.textContent('#done'), problems], ['Deleted', []])
    })
  }

  await t.test('a reset button, a joined control, and `clientChecks`', async t => {
    const { page } = await openPage(t, browser)
    const typeAndLeave = async checks => {
      await page.goto(`${origin}/${checks}/plain`)
      await page.fill('[name=b]', 'x')
      await page.focus('[name=a]')
      return errors(page)
    }

    t.strictSame(await typeAndLeave('blur'), ['B must be a whole number'])
    t.strictSame(await typeAndLeave('submit'), [])
    await press(page, 'Save')
    t.strictSame(await errors(page), ['A is required', 'B must be a whole number'])

    await press(page, 'Reset')
    await page.locator('.th-summary').waitFor({ state: 'hidden' })
    t.strictSame([await errors(page), await page.locator('[aria-invalid]').count()], [[], 0])

    t.strictSame(await typeAndLeave('off'), [])
    await press(page, 'Save')
    t.equal(await page.textContent('#done'), 'The server answered')
  })

  await t.test('with no place for a message, the server answers', async t => {
    const own = await shop(t, { 'th-forms/summary.njk': '{% for error in errors %}<p>{{ error.message }}</p>{% endfor %}' })
    const { page } = await openPage(t, browser)

    await page.goto(`${own}/blur/plain`)
    await press(page, 'Save')
    t.strictSame([await errors(page), await page.locator('.th-summary').isVisible()], [['A is required'], false])

    await page.goto(`${own}/blur/bare`)
    await press(page, 'Save')
    t.equal(await page.textContent('#done'), 'The server answered')
  })

  for (const version of Object.keys(HTMX)) {
    await t.test(`htmx ${version} swaps the form while the visitor types, and sends the token`, async t => {
      const { page, problems } = await openPage(t, browser)
      await page.goto(`${origin}/off/live?version=${version}`)

      let hold
      const held = new Promise(resolve => { hold = resolve })
      await page.route(`${origin}/live`, hold, { times: 1 })

      await page.locator('[name=a]').pressSequentially('x')
      await page.keyboard.press('Tab')
      const request = await held
      await page.keyboard.type('12')
      await request.continue()
      await page.locator('.th-summary:visible').waitFor()
      await page.keyboard.type('3')
      t.strictSame([await page.inputValue('[name=a]'), await page.inputValue('[name=b]')], ['x', '123'])

      await page.goto(`${origin}/off/live?version=${version}`)
      await press(page, 'Delete')
      t.strictSame([await page.textContent('#done'), problems], ['Deleted', []])
    })
  }
})
