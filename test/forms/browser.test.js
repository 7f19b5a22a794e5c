// Forms in real Chromium, with JavaScript and without.
import fc from 'fast-check'
import t from 'tap'
import { listen } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { customerSite, violations } from './site.js'
import { formWith, object } from './support.js'

const RECORD = { name: 'Ann', email: 'ann@example.com', links: [{ url: 'https://a.example' }, { url: 'https://b.example', tags: ['x'] }] }
const BAD = {
  name: 'A', email: 'ann@', code: 'ABC', credit: '1,234', start: '2024-03-02', end: '2024-03-01', 'links[1].url': 'javascript:alert(1)', bio: '\nTwo\nlines'
}
const MESSAGES = [
  'Name must be at least 2 characters', 'Email must be an email address, such as name@example.com', 'Use small letters for Code',
  'Credit is ambiguous: write 1234 or 1.234', 'Topics must have at most 2', 'Retirement age is required', 'End must not be before Start',
  'Street is required', 'URL must be a web address, such as https://example.com'
]

const control = (page, name) => page.locator(`[name="${name}"]`)
const summary = page => page.locator('.th-summary:visible li').allTextContents()
const inline = page => page.locator('.th-error:visible').allTextContents()
const focused = page => page.locator(':focus').evaluate(element => element.name ?? element.className)
const save = page => page.getByRole('button', { name: 'Save' }).click()
/** The script shows this button when it has started. */
const started = page => page.getByRole('button', { name: 'Add to Links' }).waitFor()

async function fill (page, values) {
  for (const [name, value] of Object.entries(values)) await control(page, name).fill(value)
}

async function fillBadly (page) {
  await fill(page, BAD)
  for (const label of ['Retired', 'Books', 'Music', 'Travel']) await page.getByLabel(label, { exact: true }).check()
  await control(page, 'address.country').selectOption('NL')
}

t.setTimeout(180_000)

browserTest(t, 'forms in a browser', async (t, browser) => {
  async function open (t, path, options, record = RECORD) {
    const site = await customerSite(t, record)
    const { page, problems } = await openPage(t, browser, options)
    await page.goto(site.origin + path)
    return { site, page, problems }
  }

  for (const javaScriptEnabled of [true, false]) {
    await t.test(`a bad submit and a good one, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`, async t => {
      const { site, page, problems } = await open(t, '/edit', { javaScriptEnabled })
      if (javaScriptEnabled) await started(page)
      await fillBadly(page)
      await save(page)
      await page.locator('.th-summary:focus').waitFor()
      t.equal(site.posts, javaScriptEnabled ? 0 : 1)
      t.strictSame([await summary(page), await inline(page)], [MESSAGES, MESSAGES])
      t.equal(await page.locator('.th-error em').count(), 1)
      for (const [name, value] of Object.entries({ ...BAD, salary: '4321' })) t.equal(await control(page, name).inputValue(), value, name)
      await page.getByRole('link', { name: 'Street is required' }).click()
      t.equal(await focused(page), 'address.street')

      await fill(page, { name: 'Bo', email: 'bo@example.com', code: 'a-b', credit: '1 234,5', retirementAge: '65', end: '2024-03-02', call: '2024-03-01T10:00', 'address.street': 'Main' })
      await page.getByLabel('Travel').uncheck()
      await page.getByRole(javaScriptEnabled ? 'button' : 'checkbox', { name: 'Remove Link 2' }).click()
      await save(page)
      await page.locator('#saved').waitFor()
      t.strictSame(site.saved, {
        name: 'Bo', email: 'bo@example.com', code: 'a-b', credit: 1234.5, topics: ['Books', 'Music'], retired: true, retirementAge: 65, start: '2024-03-02',
        end: '2024-03-02', call: '2024-03-01T10:00:00Z', address: { street: 'Main', country: 'NL' }, links: [{ url: 'https://a.example' }], bio: '\nTwo\nlines'
      })
      t.strictSame(problems, [])
    })
  }

  await t.test('axe finds nothing: clean, with the script\'s errors, with the server\'s, read-only and displayed', async t => {
    const { site, page } = await open(t, '/edit')
    await page.getByRole('button', { name: 'Add to Links' }).click()
    t.strictSame(await violations(page), [])
    await fillBadly(page)
    await save(page)
    t.strictSame([await summary(page), await violations(page)], [MESSAGES, []])
    await Promise.all([page.waitForEvent('load'), page.evaluate(() => HTMLFormElement.prototype.submit.call(document.forms[0]))])
    t.strictSame([site.posts, await summary(page), await violations(page)], [1, MESSAGES, []])
    for (const path of ['/edit?guest', '/show']) {
      await page.goto(site.origin + path)
      t.strictSame([await violations(page), await page.locator('button, :read-write').count()], [[], 0], path)
    }
  })

  await t.test('a field is checked when it is left, and its message goes when it is put right', async t => {
    const { site, page } = await open(t, '/edit')
    await started(page)
    await control(page, 'email').fill('ann')
    t.strictSame(await inline(page), [], 'not while typing')
    await page.keyboard.press('Tab')
    t.strictSame(await inline(page), [MESSAGES[1]])
    t.equal(await control(page, 'email').getAttribute('aria-describedby'), await page.locator('.th-error:visible').getAttribute('id'))
    await control(page, 'email').fill('ann@example.com')
    t.strictSame([await inline(page), await control(page, 'email').getAttribute('aria-invalid')], [[], null])

    await control(page, 'start').pressSequentially('03')
    await save(page)
    t.match(await summary(page), { length: 1, 0: /^Start must be a real date/ }, 'half a date')
    await control(page, 'start').fill('2024-03-01')
    t.strictSame(await summary(page), [])

    await control(page, 'name').fill('Taken')
    await Promise.all([page.waitForEvent('load'), save(page)])
    await started(page)
    await control(page, 'bio').fill('x')
    t.strictSame([site.posts, await inline(page)], [1, ['That name is taken']], 'what only the server knows stays')
    await control(page, 'name').fill('Free')
    t.strictSame([await inline(page), await summary(page)], [[], []], 'until that field is edited')
  })

  await t.test('rows are added and removed, in nested lists too', async t => {
    const { site, page, problems } = await open(t, '/edit')
    const add = page.getByRole('button', { name: 'Add to Links' })
    await page.getByRole('button', { name: 'Remove Link 1' }).click()
    await add.click()
    t.equal(await focused(page), 'links[2].url')
    await page.keyboard.type('nope')
    await page.getByRole('button', { name: 'Add to Tags' }).last().click()
    await page.keyboard.type('new')
    await add.click()
    t.strictSame([await page.locator('[data-th-row] > fieldset > legend').allTextContents(), await add.isVisible()], [['Link 1', 'Link 2', 'Link 3'], false])
    await save(page)
    await page.getByRole('link', { name: /^URL must be/ }).click()
    t.equal(await focused(page), 'links[2].url')
    await control(page, 'links[2].url').fill('https://c.example')
    await save(page)
    await page.locator('#saved').waitFor()
    t.strictSame([site.saved.links, problems], [[{ url: 'https://b.example', tags: ['x'] }, { url: 'https://c.example', tags: ['new'] }], []])
  })

  await t.test('for whatever is typed, the script and the server say the same', async t => {
    const date = { type: 'string', format: 'date', formatMinimum: '2024-01-01' }
    const number = { type: 'number', exclusiveMinimum: 0, maximum: 1000, multipleOf: 0.5 }
    const { app, show } = await formWith(t, object({
      a: { type: 'string', minLength: 2, maxLength: 8, pattern: '^\\w+$' }, b: number, c: { type: ['integer', 'null'], minimum: 2, exclusiveMaximum: 13 },
      d: date, e: date, f: { type: 'string', format: 'email', minLength: 9 }, g: { type: 'string', format: 'uri' }, h: { type: 'string', format: 'ipv4' },
      i: { enum: [12, 'x'] }, j: { type: ['object', 'string', 'number'] }, k: { type: 'string', format: 'date-time' }, l: { type: 'boolean' },
      group: object({ m: number, n: { type: 'array', minItems: 2, uniqueItems: true, items: number } }, ['m', 'n'])
    }, ['a', 'c']), {
      plugin: { locale: 'fr', timeZone: 'Europe/Paris', translate: words => `«${words}»` },
      form: { fields: { e: { compare: { above: 'd' }, requiredIf: 'd' }, b: { compare: { differs: 'c' } }, g: { requiredIf: { i: 12 } } } },
      page: `<form th-form="{{ form }}"><div th-error-summary></div>
        {% for name in names %}<input th-for="{{ name }}" type="text">{% endfor %}<p th-error-for="group.n"></p></form>`
    })
    const names = [...'abcdefghijkl', 'group.m', 'group.n[0]', 'group.n[1]']
    const origin = await listen(app)
    await show({}, { variables: { names } })
    const { page, problems } = await openPage(t, browser)
    await page.goto(`${origin}/page`)
    const typed = fc.constantFrom('', '', '', ' ', 'x', 'on', '12', '12', '-1', '1,5', '1.234', '1 234,25', '1e30', '2023-05-05', '03/04/2024', '2024-06-01 9:30', 'a@b.co', 'http://a.b', '1.2.3.4', '{}', '{', '😀')
    const cases = fc.sample(fc.array(typed, { minLength: names.length, maxLength: names.length }), { seed: 5, numRuns: 150 })
    const said = await page.evaluate(async ({ names, cases }) => {
      const [form] = document.forms
      const both = { script: [], server: [] }
      for (const values of cases) {
        for (const [index, name] of names.entries()) form.elements[name].value = values[index]
        form.dispatchEvent(new SubmitEvent('submit', { cancelable: true }))
        both.script.push([...form.querySelectorAll('li')].map(item => item.textContent))
        const { errors } = await (await fetch('/bind', { method: 'POST', body: new URLSearchParams(new FormData(form)) })).json()
        both.server.push(errors.map(({ message }) => message))
      }
      return both
    }, { names, cases })
    t.strictSame(said.script, said.server)
    t.ok(new Set(said.server.flat()).size > 30)
    t.strictSame(problems.filter(problem => !problem.includes('404')), [])
  })

  await t.test('in a fragment', async t => {
    const { site, page, problems } = await open(t, '/modal')
    await page.getByRole('button', { name: 'Open' }).click()
    await started(page)
    await fill(page, { name: '' })
    await save(page)
    t.strictSame([await summary(page), site.posts], [['Name is required'], 0])
    await fill(page, { name: 'Taken' })
    await save(page)
    await page.locator('.th-summary:focus', { hasText: 'taken' }).waitFor()
    await page.getByRole('button', { name: 'Add to Links' }).click()
    t.equal(await page.locator('[data-th-row] > fieldset > legend').count(), 3, 'one click is one row')
    await fill(page, { name: 'Bo' })
    await save(page)
    await page.locator('#saved').waitFor()
    t.strictSame([site.saved.name, site.posts, problems], ['Bo', 2, []])
  })
})
