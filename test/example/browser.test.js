// What only a browser shows of the example app.
import { text } from 'node:stream/consumers'
import axe from 'axe-core'
import t from 'tap'
import { listen } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { BROWSER, db, helpDesk, PAGES } from './support.js'

t.setTimeout(180_000)

async function violations (page) {
  await page.evaluate(axe.source)
  const result = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'], preload: false }))
  return result.violations.map(({ id, nodes }) => `${id}: ${nodes.map(node => node.html).join(' ')}`)
}

const styleOf = (locator, name) => locator.evaluate((node, name) => getComputedStyle(node)[name], name)

browserTest(t, 'the example app', async (t, browser) => {
  const development = await listen((await helpDesk(t, 'development')).app)
  const production = await listen((await helpDesk(t, 'production')).app)

  async function visit (t, path, options) {
    const { page, problems } = await openPage(t, browser, { baseURL: production, userAgent: BROWSER, ...options })
    const requests = []
    page.on('request', request => requests.push(request.url()))
    page.setDefaultTimeout(15_000)
    await page.goto(path)
    return { page, problems, loads: part => requests.filter(url => url.includes(part)).length }
  }

  await t.test('no page has a console error, a CSP report or an accessibility fault', async t => {
    const { page, problems } = await visit(t, '/')
    for (const path of [...PAGES, '/customers/1/edit?role=guest&tenant=globex']) {
      await page.goto(`/en${path}`)
      t.same(await violations(page), [], `/en${path}`)
    }
    t.same(problems, [])
  })

  await t.test('nor in development, where each French page fits a phone', async t => {
    const { page, problems } = await visit(t, '/', { baseURL: development, viewport: { width: 360, height: 740 } })
    for (const path of PAGES) {
      await page.goto(`/fr${path}`)
      t.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, `/fr${path}`)
    }
    t.same(problems, [])
  })

  await t.test('each example of the gallery renders', async t => {
    const { page, problems } = await visit(t, '/_devtools/components', { baseURL: development })
    const examples = await page.locator('iframe').evaluateAll(frames => frames.map(frame => frame.src))
    t.ok(examples.length >= 12)
    for (const url of examples) t.match(await (await page.request.get(url)).text(), '<body class="example">', new URL(url).search)
    t.same(problems, [])
  })

  await t.test('jQuery loads once, each card answers its own click, and the poll counts a vote', async t => {
    const { page, problems, loads } = await visit(t, '/en')
    t.equal(loads('jquery'), 1)
    t.match(await page.evaluate(() => window.jQuery.fn.jquery), /^4\./)
    const shown = () => page.locator('.ticket-card blockquote').evaluateAll(quotes => quotes.map(quote => !quote.hidden))
    for (const index of [0, 1, 2]) {
      const button = page.locator('.ticket-card button').nth(index)
      await button.click()
      t.same(await shown(), [0, 1, 2].map(other => other === index))
      await button.click()
    }

    await page.getByRole('button', { name: 'Chat 23' }).click()
    await page.locator('.poll .chosen').waitFor()
    t.same(await page.locator('.poll b').allTextContents(), ['14', '24', '6'])
    t.same(problems, [])
  })

  await t.test('a visitor switches tenant, role and language, and the choices last', async t => {
    const { page, problems } = await visit(t, '/en/customers/1/edit')
    const look = async () => [await styleOf(page.locator('.sidebar'), 'backgroundColor'), await page.locator('.brand img').evaluate(async img => /#\w{6}/.exec(await (await fetch(img.src)).text())[0])]
    const choose = name => Promise.all([page.waitForEvent('load'), page.getByRole('link', { name, exact: true }).click()])
    t.same(await look(), ['rgb(27, 26, 61)', '#6366f1'])
    for (const name of ['Globex', 'Guest', 'FR']) await choose(name)
    t.same(await look(), ['rgb(10, 47, 44)', '#14a392'])
    t.equal(page.url(), `${production}/fr/customers/1/edit`)
    t.equal(await page.getByLabel('Nom').isEditable(), false)
    t.equal(await styleOf(page.locator('.call-out'), 'backgroundColor'), 'rgb(226, 246, 242)')
    t.same(problems, [])
  })

  await t.test('a tab swaps the list, and a ticket opens as a modal that brings its thread', async t => {
    const { page, problems, loads } = await visit(t, '/en/tickets')
    await page.getByRole('link', { name: 'Open', exact: true }).click()
    await page.locator('#list [aria-current=true]', { hasText: 'Open' }).waitFor()
    t.same(await page.locator('tbody .badge').allTextContents(), Array(4).fill('Open'))

    t.equal(loads('thread'), 0)
    await page.getByRole('link', { name: 'Card payments fail' }).click()
    await page.locator('dialog:modal .thread .thread .thread .thread').waitFor()
    await page.getByLabel('Your reply').fill('<i>Fixed</i>')
    await page.getByRole('button', { name: 'Send' }).click()
    await page.locator('dialog:modal .thread p', { hasText: '<i>Fixed</i>' }).waitFor()
    t.equal(loads('thread'), 1)
    t.equal(await styleOf(page.locator('.thread > div').first(), 'display'), 'grid')
    t.same(await violations(page), [])

    await page.keyboard.press('Escape')
    await page.locator('dialog').waitFor({ state: 'detached' })
    await page.goBack()
    await page.locator('#list [aria-current=true]', { hasText: 'All' }).waitFor()
    t.equal(await page.locator('tbody tr').count(), 9)
    t.same(problems, [])
  })

  await t.test('the form in a modal is checked on both sides, and its picker works by mouse and by keys', async t => {
    const { page, problems, loads } = await visit(t, '/en/tickets')
    const customer = page.getByRole('combobox', { name: 'Customer' })
    const create = page.getByRole('button', { name: 'Create ticket' })
    const summary = page.locator('.th-summary a')
    await page.getByRole('link', { name: 'New ticket' }).click()
    await customer.waitFor()
    await create.click()
    t.same(await summary.allTextContents(), ['Customer is required', 'Subject is required', 'Message is required'])
    t.equal(loads('/tickets/new'), 1, 'nothing was posted')

    await customer.fill('Nobody')
    await page.getByLabel('Subject').fill('Lost parcel')
    await page.getByLabel('Message').fill('Where is it?')
    await create.click()
    await summary.getByText('Choose a customer from the list').waitFor()
    t.equal(await page.getByLabel('Subject').inputValue(), 'Lost parcel')

    await customer.fill('fj')
    await page.getByRole('option', { name: 'Fjord' }).click()
    t.equal(await customer.inputValue(), 'Fjord Freight')
    await customer.fill('nor')
    await page.getByRole('option', { name: 'Northwind', selected: true }).waitFor()
    t.same(await violations(page), [])
    await customer.press('ArrowDown')
    await customer.press('Enter')
    t.equal(await customer.inputValue(), 'Northern Lights Studio')

    await create.click()
    await page.waitForURL('/en/tickets/110')
    t.equal(await page.locator('h1').textContent(), 'Lost parcel')
    t.match(problems, [/status of 422/], 'the browser notes the refused post')
    t.equal(problems.length, 1)
  })

  await t.test('the customer form adds and removes links, shows its rules, and saves', async t => {
    const { page, problems } = await visit(t, '/en/customers/2/edit')
    await page.getByRole('button', { name: 'Remove' }).first().click()
    await page.getByRole('button', { name: 'Add to Links' }).click()
    await page.getByLabel('Label').last().fill('Shop')
    await page.getByLabel('Web address').last().fill('https://shop.example')
    await page.getByLabel('Pays by invoice').check()
    await page.getByLabel('End date').fill('2024-01-01')
    await page.getByLabel('Name').press('Enter')
    t.same(await page.locator('.th-summary a').allTextContents(), ['End date must not be before Start date', 'Order number is required'])
    t.same(await violations(page), [])

    await page.getByLabel('End date').fill('2030-01-01')
    await page.getByLabel('Order number').fill('PO-7')
    await page.getByRole('button', { name: 'Save' }).click()
    await page.waitForURL('/en/customers/2')
    await page.goto('/en/customers/2/edit')
    t.same(await page.getByLabel('Label').evaluateAll(inputs => inputs.map(input => input.value)), ['Status page', 'Shop'])
    t.same(problems, [])
  })

  await t.test('each counter of the simplest page counts its own clicks', async t => {
    const { page, problems } = await visit(t, '/en/hello')
    await page.getByRole('button', { name: 'Teas' }).click()
    t.same(await page.locator('.counter b').allTextContents(), ['0', '1'])
    t.same(problems, [])
  })

  for (const [javaScriptEnabled, id] of [[true, 89], [false, 90]]) {
    await t.test(`${javaScriptEnabled ? 'with' : 'without'} scripts, a visitor searches, sorts, pages and deletes, and gets a toast`, async t => {
      const { page, problems } = await visit(t, '/en/tickets', { javaScriptEnabled })
      let documents = 0
      page.on('load', () => documents++)

      await page.getByRole('searchbox').fill('e')
      await page.getByRole('searchbox').press('Enter')
      await page.locator('#sort-opened[href*="q=e"]').click()
      await page.locator('[rel=next][href*="order=asc"]').click()
      await page.getByRole('link', { name: 'Previous' }).click()
      await page.getByRole('button', { name: `Delete #${id}` }).click()
      if (javaScriptEnabled) t.same(await violations(page), [])

      await page.getByRole('button', { name: 'Delete', exact: true }).click()
      await page.getByRole('status').getByText('The ticket was deleted.').waitFor()
      await page.getByRole('button', { name: `Delete #${id}` }).waitFor({ state: 'detached' })
      t.equal(page.url(), `${production}/en/tickets?q=e&sort=opened&order=asc&page=1`)
      t.equal(documents === 0, javaScriptEnabled, 'only htmx stays in the page')
      t.same(problems, [])
    })
  }

  await t.test('without scripts, the report has all its charts', async t => {
    const { page } = await visit(t, '/en/report', { javaScriptEnabled: false })
    await page.locator('.bars').nth(3).waitFor()
    t.equal(await page.getByText('Loading…').count(), 0)
  })

  await t.test('deleting what somebody else has deleted opens an error over the list', async t => {
    const { page } = await visit(t, '/en/tickets')
    await db.deleteFrom('tickets').where('id', '=', 107).execute()
    await page.getByRole('button', { name: 'Delete #107' }).click()
    await page.getByRole('button', { name: 'Delete', exact: true }).click()
    await page.locator('#modal dialog:modal', { hasText: 'Page not found' }).waitFor()
    t.equal(await page.locator('tbody tr').count(), 9)
    t.equal(page.url(), `${production}/en/tickets`)
  })

  await t.test('a file is attached in a modal, and downloaded', async t => {
    const { page, problems } = await visit(t, '/en/tickets')
    await page.getByRole('link', { name: 'Tracking emails' }).click()
    await page.getByLabel('Your reply').fill('Here is the log.')
    await page.getByLabel('Attachment').setInputFiles({ name: 'mail.txt', mimeType: 'text/plain', buffer: Buffer.from('Sent twice.') })
    await page.getByRole('button', { name: 'Send' }).click()

    const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('link', { name: 'mail.txt' }).click()])
    t.equal(download.suggestedFilename(), 'mail.txt')
    t.equal(await text(await download.createReadStream()), 'Sent twice.')

    await page.getByRole('button', { name: 'Mark as solved' }).click()
    await page.getByRole('status').getByText('The status was changed.').waitFor()
    t.same(problems, [])
  })
})
