// Nothing that a visitor did not touch is lost or changed, and no post can make its page as large as it likes.
import { execFileSync } from 'node:child_process'
import { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import { z } from 'zod'
import { fieldWith, formsApp, formWith, lines, object, pageOf, submission } from './support.js'

const text = { type: 'string' }
const date = { type: 'string', format: 'date' }
const dateTime = { type: 'string', format: 'date-time' }
const inForm = markup => `<form th-form="{{ form }}">${markup}</form>`

t.test('the page of a post is bounded, under a capped heap', async t => {
  const script = `
    import Fastify from 'fastify'
    import tagHelpers from 'fastify-tag-helpers'
    import forms, { defineForm } from 'fastify-tag-helpers/forms'

    const app = Fastify()
    await app.register(tagHelpers, { root: ${JSON.stringify(t.testdir())} })
    await app.register(forms, { csrf: false })

    const country = { enum: Array.from({ length: 250 }, (_, index) => 'Country ' + index) }
    for (const maxItems of [5, undefined]) {
      const list = (key, item) => ({ type: 'array', maxItems, items: { type: 'object', properties: { [key]: item } } })
      const form = defineForm({ type: 'object', properties: { a: list('b', list('c', country)) } })
      const page = { raw: '<form th-form="{{ form }}"><editor /></form>' }
      app.post('/' + maxItems, { config: { form } }, (request, reply) => reply.viewAsync(page, { form: request.form }))
    }

    const results = []
    for (const [url, outer, inner] of [['/5', 1000, 5], ['/5', 5, 1000], ['/5', 20, 20], ['/5', 6, 1], ['/undefined', 1000, 5]]) {
      const names = Array.from({ length: outer * inner }, (_, index) => 'a[' + index % outer + '].b[' + Math.floor(index / outer) + '].c')
      const reply = await app.inject({ method: 'POST', url, payload: Object.fromEntries(names.map(name => [name, 'x'])) })
      results.push([reply.statusCode, Math.ceil(reply.body.length / 1e6), reply.body.includes('A must have at most 5')])
    }
    console.log(JSON.stringify(results))
    await app.close()`
  const flags = ['--max-old-space-size=128', '--input-type=module', '--eval', script]
  const [many, deep, most, few, unbounded] = JSON.parse(execFileSync(process.execPath, flags, { cwd: new URL('../..', import.meta.url) }))

  t.strictSame([many, deep, unbounded], Array(3).fill([413, 1, false]))
  t.strictSame(few, [200, 1, true], 'a row too many is only an error')
  t.ok(most[0] === 200 && most[1] <= 6)
})

t.test('a prompt stays selected, and a saved choice is posted', async t => {
  const options = '<option value="" disabled>Choose</option><option>a</option><option disabled>b</option>'
  const { show, fail } = await formWith(t, object({ v: text, w: text }, ['v']), {
    page: inForm(`<select th-for="v">${options}</select><select th-for="w"><option selected>x</option><option value="">None</option></select>`)
  })
  const selected = page => page.all('option', { selected: true }).map(({ text, attrs }) => [text, 'disabled' in attrs])

  t.strictSame(selected(await show({})), [['Choose', true], ['x', false]])
  t.strictSame(selected(await fail('w=')), [['Choose', true], ['None', false]])
  t.strictSame(selected(await show({ v: 'b' })), [['b', false], ['x', false]])
})

t.test('no control loses a value that the visitor did not touch', async t => {
  const { show, post } = await formWith(t, object({ date, dateTime, text, number: { type: 'number' } }), {
    page: inForm('<input th-for="{{ name }}" type="{{ type }}">')
  })
  const cases = [
    // The field, the type, what is saved, what the control is, and what another entry gives.
    ['date', 'month', '2024-03-15', 'month 2024-03', '2025-01', '2025-01-01'],
    ['date', 'month', undefined, 'month undefined', '2025-01', '2025-01-01'],
    ['date', 'week', '2021-01-03', 'week 2020-W53', '2025-W01', '2024-12-30'],
    ['date', 'datetime-local', '2024-03-15', 'text 2024-03-15'],
    ['dateTime', 'date', '2024-03-15T10:30:00Z', 'date 2024-03-15', '2025-01-02', '2025-01-02T10:30:00Z'],
    ['dateTime', 'time', '2024-03-15T10:30:00Z', 'time 10:30', '11:00', '2024-03-15T11:00:00Z'],
    ['dateTime', 'datetime-local', '2024-03-15T10:30:00.123456Z', 'datetime-local 2024-03-15T10:30:00.123'],
    ['text', 'date', 'next week', 'text next week'],
    ['text', 'number', '12b', 'text 12b'],
    ['text', 'color', 'red', 'text red'],
    ['text', 'color', '#AABBCC', 'color #aabbcc', '#000000', '#000000'],
    ['text', 'text', 'two\nlines', 'text two lines', 'one', 'one'],
    ['number', 'range', 250, 'text 250'],
    ['number', 'range', 25, 'range 25'],
    ['number', 'range', undefined, 'range 50', '51', 51],
    ['text', 'color', undefined, 'color #000000', '#000001', '#000001']
  ]

  for (const [name, type, saved, control, typed, result] of cases) {
    const page = await show({ id: 1, [name]: saved }, { variables: { name, type } })
    const { attrs } = page.control(name)
    t.equal(`${attrs.type} ${attrs.value}`, control)
    t.equal((await post(submission(page))).data[name], saved, `${saved} in ${type}`)

    const changed = value => post({ ...Object.fromEntries(submission(page)), [name]: value })
    t.strictSame((await changed('')).data, {})
    if (typed !== undefined) t.equal((await changed(typed)).data[name], result)
  }
  t.strictSame(await post({ text: 'a', _thSaved: '["text"' }), { valid: true, data: { text: 'a' }, errors: [] })
})

t.test('a slider with no value', async t => {
  const { show, fail, post } = await formWith(t, object({ name: text, v: { type: 'integer', minimum: 1, maximum: 4 } }, ['name']), {
    page: inForm('<input th-for="v" type="range">')
  })
  const saved = async page => (await post([...submission(page), ['name', 'a']])).data.v

  const edit = await show({ name: 'a', v: null })
  t.equal(edit.control('v').attrs.value, '3')
  t.equal(await saved(await fail(submission(edit))), undefined, 'it stays blank through a failed post')
  t.equal((await show()).control('_thSaved'), undefined, 'on a new form it counts where it stands')
})

t.test('a `Date` keeps its time while its day is unchanged', async t => {
  const born = new Date('2024-03-15T23:30:00.250Z')
  const schema = z.object({ name: z.string(), people: z.array(z.object({ born: z.date() })) })

  for (const [template, name, day] of [[undefined, 'people[0].born', '2024-03-20'], ['date-parts', 'people[0].born.day', '20']]) {
    const { show, fail, post } = await formWith(t, schema, {
      form: { fields: { 'people[].born': { template } } },
      plugin: { timeZone: 'Asia/Tokyo' }
    })
    const saved = async (page, typed) => {
      const { data } = await post({ ...Object.fromEntries(submission(page)), name: 'a', ...typed })
      return data.people[0].born
    }

    const page = await show({ people: [{ born }] })
    t.equal(await saved(page), born.toJSON())
    t.equal(await saved(await fail(submission(page))), born.toJSON(), 'through a failed post too')
    t.equal(await saved(page, { [name]: day }), '2024-03-20T00:00:00.000Z')
    t.equal(await saved(page, { _thSaved: '["people[0].born","","junk","",""]' }), '2024-03-16T00:00:00.000Z')
  }
})

t.test('a search with its only box unticked stays unticked', async t => {
  const app = await formsApp(t, { 'page.njk': inForm('<editor />') })
  const search = defineForm(object({ inStock: { type: 'boolean', default: true } }), { method: 'get' })
  app.get('/', { config: { form: search } }, (request, reply) => reply.viewAsync('page', { form: request.form }))

  const first = pageOf(await app.inject('/'))
  const query = new URLSearchParams(submission(first).filter(([name]) => name !== 'inStock'))
  t.equal(first.control('inStock').attrs.checked, '')
  t.equal(pageOf(await app.inject(`/?${query}`)).control('inStock').attrs.checked, undefined)
})

t.test('text as people write and paste it', async t => {
  const number = await fieldWith(t, { type: 'integer' })
  for (const digits of ['১২৫', '๑๒๕', '௧௨௫', '၁၂၅', '𝟭𝟮𝟱']) t.equal(await number(digits), 125, digits)

  const email = await fieldWith(t, { type: 'string', format: 'email' })
  t.equal(await email('\u200b ann@\u200bexample.com\u200e'), 'ann@example.com')
  t.equal(await email('\u200b'), undefined)
  t.equal(await (await fieldWith(t, { type: 'string', format: 'uri' }))('https://example.com/a\u200b'), 'https://example.com/a')
  t.equal(await (await fieldWith(t, text))('a\u200bb'), 'a\u200bb', 'other text stays')

  const international = await fieldWith(t, { type: 'string', format: 'idn-email' })
  for (const address of ['josé@bücher.example', '用户@例子.广告']) t.equal(await international(address), address)
  for (const junk of ['junk', 'a b@c.de', 'a@b']) t.match(await international(junk), { error: /must be an email address/ })

  const { show, post } = await formWith(t, object({ v: { type: 'string', maxLength: 3 } }))
  t.equal((await show({})).control('v').attrs.maxlength, undefined)
  t.strictSame([(await post({ v: '😀😀😀' })).valid, lines(await post({ v: 'abcd' }))], [true, ['v: V must be at most 3 characters']])
})

t.test('options of a wrong shape are an error that names the shapes', async t => {
  const { show } = await formWith(t, object({ v: text }), { page: inForm('<select th-for="v" options="{{ given }}"></select>') })

  for (const given of [[{ id: 1, name: 'Tea' }], [[1, 'Tea']], { 1: { name: 'Tea' } }, [undefined], 'Tea']) {
    t.match((await show({}, { variables: { given } })).error(), { code: 'FST_TH_ATTRIBUTE', message: /`\{ value, label \}`/ })
  }
  t.equal((await show({}, { variables: { given: new Map([[1, 'Tea']]) } })).one('option', { value: '1' }).text, 'Tea')
})
