// Saved records, as databases give them, through a page and back.
import t from 'tap'
import { formWith, lines, object, submission } from './support.js'

const text = { type: 'string' }
const day = { type: 'string', format: 'date' }
const listOf = (items, more) => ({ type: 'array', items, ...more })
const inForm = body => `<form th-form="{{ form }}">${body}</form>`

async function roundTrip (t, schema, value, body, plugin) {
  const { show, post } = await formWith(t, object({ v: schema }), { page: inForm(body), plugin })
  const page = await show({ v: value })
  const bound = await post(submission(page))
  return { page, result: bound.valid ? bound.data.v : lines(bound) }
}

t.test('a number that the page offers is not read by the locale', async t => {
  const number = { type: 'number' }
  for (const [schema, value, body] of [
    [number, 1.125, '<editor for="v" options="{{ [1.125, 2] }}" />'],
    [number, -1.125, '<editor for="v" template="radios" options="{{ [-1.125, 2] }}" />'],
    [number, 1.125, '<select th-for="v"><option value="1.125">Low</option></select>'],
    [number, 1.125, '<input type="hidden" th-for="v" value="{{ 1.125 }}">'],
    [number, 1.125, '<input type="hidden" th-for="v">'],
    [listOf(number), [1.125, 2], '<editor for="v" options="{{ [1.125, 2] }}" />']
  ]) t.strictSame((await roundTrip(t, schema, value, body, { locale: 'de' })).result, value, body)
})

t.test('a saved value that is no longer offered is not cleared in silence', async t => {
  for (const [schema, value, body] of [
    [text, 'old', '<editor for="v" template="radios" options="{{ [\'a\'] }}" />'],
    [listOf(text), ['a', 'old', 'older'], '<editor for="v" options="{{ [\'a\', \'b\'] }}" />'],
    [listOf(text), ['a', 'old'], '<editor for="v" template="select" options="{{ [\'a\'] }}" />'],
    [listOf(text), ['a', 'old'], '<select th-for="v"><option>a</option></select>']
  ]) t.strictSame((await roundTrip(t, schema, value, body)).result, value, body)

  const { page, result } = await roundTrip(t, { type: 'number' }, '7.50', '<editor for="v" template="radios" options="{{ [7.5, 75] }}" />')
  t.strictSame([result, page.all('input', { type: 'radio' }).length], [7.5, 2], 'a decimal with more zeros is the same value')
})

t.test('the message for a ticked box stands at its list', async t => {
  const { show, fail } = await formWith(t, object({ topics: listOf({ enum: ['a'] }, { uniqueItems: true }) }))
  const page = await fail(submission(await show({ topics: ['a', 'old', 'older'] })))
  t.equal(page.one('p', { 'data-th-error-for': 'topics' }).text, 'Topics must be one of the choices')
  t.equal(page.one('a').attrs.href, `#${page.control('topics').attrs.id}`)
  t.equal(page.control('topics').attrs['aria-invalid'], 'true')
})

t.test('<display> names the rows of a list by `options`', async t => {
  const { page } = await roundTrip(t, listOf({ type: 'integer' }), [1, 7], '<display for="v" options="{{ [{ value: 1, label: \'One\' }] }}" />')
  t.strictSame(page.all('dd').map(({ text }) => text), ['One', '7'])
})

t.test('rules see what `load` gives as the schema would have it', async t => {
  const record = { retired: 1, start: new Date('2024-03-01T00:00:00'), pay: { salary: '5000.50' } }
  const schema = object({
    retired: { type: 'boolean', readOnly: true },
    start: { ...day, readOnly: true },
    pay: object({ salary: { type: 'number' } }, [], { readOnly: true }),
    age: text,
    end: day,
    reason: text
  }, [], { if: { properties: { pay: { properties: { salary: { maximum: 1000 } } } } }, else: { required: ['reason'] } })
  const fields = { age: { requiredIf: { retired: true } }, end: { compare: { atLeast: 'start' } } }
  const { post, fail } = await formWith(t, schema, { form: { fields, load: () => record } })
  t.strictSame(lines(await post({ end: '2024-03-01' })), ['age: Age is required', 'reason: Reason is required'])
  t.equal((await fail({})).control('pay.salary').attrs.value, '5000.50')
  Object.assign(record, { retired: 0, start: new Date('2024-03-01T15:00Z'), pay: { salary: '900.00' } })
  t.strictSame(lines(await post({ end: '2024-03-01' })), [])
  t.strictSame(lines(await post({ end: '2024-02-29' })), ['end: End must not be before Start'])
})

t.test('rows under a field that is named with digits', async t => {
  const { show, post } = await formWith(t, object({ hours: object({ 1: listOf(object({ open: { type: 'boolean' } })) }) }))
  const page = await show({ hours: { 1: [{ open: true }, { open: false }] } })
  const { data } = await post([...submission(page), ['_remove', page.control('_remove').attrs.value]])
  t.strictSame(data, { hours: { 1: [{ open: false }] } })
})

t.test('controls that hold the saved value', async t => {
  t.equal((await roundTrip(t, day, '2024-03-01 00:00:00', '<input th-for="v">')).result, '2024-03-01')
  const tick = await roundTrip(t, { type: 'boolean', writeOnly: true }, undefined, '<input th-for="v">')
  t.equal(tick.page.control('v').attrs.type, 'checkbox')
  const range = await roundTrip(t, { type: 'number', minimum: 0.25, multipleOf: 0.1 }, 3, '<input th-for="v" type="range">')
  t.match(range.page.control('v').attrs, { min: /^0\.3$/, step: /^0\.1$/ }, 'a browser steps from `min`')
})

t.test('a time in the hour that comes twice keeps its instant', async t => {
  const schema = { type: 'string', format: 'date-time' }
  for (const [timeZone, value, type, shown] of [
    ['Europe/Paris', '2024-10-27T00:30:00Z', 'datetime-local', '2024-10-27T02:30'],
    ['Europe/Paris', '2024-10-27T01:30:00Z', 'text', '2024-10-27T02:30+01:00'],
    ['America/New_York', new Date('2024-11-03T06:30Z'), 'text', '2024-11-03T01:30-05:00']
  ]) {
    const { page, result } = await roundTrip(t, schema, value, '<editor />', { timeZone })
    t.strictSame([page.control('v').attrs.type, page.control('v').attrs.value, Date.parse(result)], [type, shown, new Date(value).getTime()])
  }
})

t.test('a choice that is named like a member of every object is not translated into that', async t => {
  const { page } = await roundTrip(t, { enum: ['constructor', 'red'] }, 'red', '<editor />', { translate: text => ({ red: 'rot' })[text] })
  t.strictSame(page.all('option').map(({ text }) => text), ['', 'constructor', 'rot'])
})
