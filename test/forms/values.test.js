// The rows of the binding table that are about one value.
import t from 'tap'
import { fieldWith, formWith, lines, object } from './support.js'

async function table (t, schema, plugin, rows) {
  const read = await fieldWith(t, schema, plugin)
  for (const [text, wanted] of rows) {
    const got = await read(text)
    if (wanted instanceof RegExp) t.match(got?.error, wanted, JSON.stringify(text))
    else t.strictSame(got, wanted, JSON.stringify(text))
  }
}

t.test('empty, or only spaces, is missing', async t => {
  const types = { s: { type: 'string', default: 'x' }, n: { type: 'number' }, d: { type: 'string', format: 'date' }, e: { enum: ['a'] } }
  const optional = await formWith(t, object(types))
  const required = await formWith(t, object(types, Object.keys(types)))
  for (const blank of ['', '   ', '\t\r\n\u00a0']) {
    const body = { s: blank, n: blank, d: blank, e: blank }
    t.strictSame(await optional.post(body), { valid: true, data: {}, errors: [] })
    t.strictSame(lines(await required.post(body)), ['s: S is required', 'n: N is required', 'd: D is required', 'e: E is required'])
  }
})

t.test('blank is null where the schema requires a value and allows that one', async t => {
  const { post, json } = await formWith(t, object({ a: { type: ['string', 'null'] }, b: { anyOf: [{ type: 'integer' }, { type: 'null' }] } }, ['a']))
  t.strictSame((await post('a=&b=')).data, { a: null })
  t.strictSame((await json({ a: 'x', b: null })).data, { a: 'x', b: null })
})

t.test('checkboxes', async t => {
  await table(t, { type: 'boolean' }, {}, [['on', true], ['true', true], ['1', true], ['false', false], ['0', false], ['maybe', /V is not valid/]])
  const { post } = await formWith(t, object({ news: { type: 'boolean', default: true }, paid: { type: 'boolean' } }, ['paid']))
  t.strictSame(await post(''), { valid: true, data: { news: false, paid: false }, errors: [] }, 'unticked is false, even where the default is true')
  t.equal((await post('paid=false&paid=on')).data.paid, true, 'beside a hidden false')
  const terms = await formWith(t, object({ terms: { type: 'boolean', const: true } }))
  t.strictSame(lines(await terms.post('')), ['terms: Terms must be ticked'])
})

t.test('multipleOf is exact for decimals', async t => {
  await table(t, { type: 'number', multipleOf: 0.01 }, {}, [
    ['19.99', 19.99], ['0.07', 0.07], ['1234567890.12', 1234567890.12], ['19.9999', /multiple of 0.01/], ['0.0100000001', /multiple/], ['1e-9', /multiple/]
  ])
})

t.test('numbers as people write them', t => table(t, { type: 'number' }, {}, [
  [' 12 ', 12], ['1,5', 1.5], ['1 234,5', 1234.5], ['1,234.5', 1234.5], ['1.234,5', 1234.5], ['1\u202f234,5', 1234.5], ['1’234.50', 1234.5],
  ['1,234,567', 1234567], ['1.234.567', 1234567], ['12,34,567.8', 1234567.8], ['0,125', 0.125], ['1234,567', 1234.567], ['1.234', 1.234],
  ['.5', 0.5], ['5.', 5], ['+3', 3], ['−3', -3], ['-0', 0], ['007', 7], ['1e3', 1000], ['１２', 12], ['١٢٫٥', 12.5], ['\u200e12', 12],
  ['1,2,3', /must be a number/], ['1 2', /must be a number/], ['1,23.4', /must be a number/], ['1,234,5', /must be a number/], ['.', /must be a number/],
  ['12 kg', /must be a number/], ['2²', /must be a number/], ['1'.repeat(100_000), /must be a number/]
]))

t.test('1,234 goes by the locale', async t => {
  await table(t, { type: 'number' }, {}, [['1,234', /^V is ambiguous: write 1234 or 1.234$/], ['-1,500', /write -1500 or -1.5$/]])
  await table(t, { type: 'integer' }, {}, [['1.000', /ambiguous: write 1000 or 1$/], ['1 000', 1000]])
  await table(t, { type: 'number' }, { locale: 'en-US' }, [['1,234', 1234], ['1.234', 1.234], ['1,5', 1.5]])
  await table(t, { type: 'number' }, { locale: 'de' }, [['1,234', 1.234], ['1.234', 1234], ['19.99', 19.99]])
  await table(t, { type: 'number' }, { locale: 'fr' }, [['1,234', 1.234], ['1.234', /write 1234 or 1,234$/]])
  const { post, json } = await formWith(t, object({ v: { type: 'number' } }), { plugin: { locale: request => request.headers['x-locale'] ?? 'de' } })
  t.equal((await post('v=1,234', { 'x-locale': 'en' })).data.v, 1234)
  t.match(lines(await post('v=1,234', { 'x-locale': 'en;q=?' })), [/ambiguous/], 'a locale that nobody knows is none')
  t.equal((await json({ v: 1.234 })).data.v, 1.234, 'a JSON number is a number in any locale')
})

t.test('what JavaScript would take for a number, and is none', async t => {
  await table(t, { type: 'number' }, {}, [
    ['0x10', /must be a number/], ['0b1', /must be a number/], ['Infinity', /must be a number/], ['NaN', /must be a number/],
    ['1e999', /too many digits/], ['9007199254740993', /too many digits/], ['1e300', 1e300]
  ])
  await table(t, { type: 'integer' }, {}, [
    ['9007199254740991', 9007199254740991], ['9007199254740993', /too many digits/], ['1e20', /too many digits/], ['1.5', /whole number/], ['2.0', 2]
  ])
})

t.test('dates with times, and times', async t => {
  await table(t, { type: 'string', format: 'date-time' }, {}, [
    ['2024-03-01T10:00', '2024-03-01T10:00:00Z'], ['2024-03-01 10:00:05.25', '2024-03-01T10:00:05.25Z'], ['2024-03-01T10:00+0200', '2024-03-01T10:00:00+02:00'],
    ['25/12/2024, 3pm', '2024-12-25T15:00:00Z'], ['03/04/2024 10:00', /ambiguous/], ['2024-03-01', /date and time/], ['2024-02-30T10:00', /date and time/]
  ])
  await table(t, { type: 'string', format: 'date-time' }, { timeZone: 'Europe/Berlin' }, [
    ['2024-01-15T10:00', '2024-01-15T09:00:00Z'], ['2024-07-15T10:00', '2024-07-15T08:00:00Z'], ['2024-07-15T10:00Z', '2024-07-15T10:00:00Z'],
    ['2024-03-31T02:30', '2024-03-31T01:30:00Z'], ['2024-10-27T02:30', '2024-10-27T00:30:00Z']
  ])
  await table(t, { type: 'string', format: 'time' }, {}, [
    ['10:00', '10:00:00Z'], ['9.30', '09:30:00Z'], ['12:15 AM', '00:15:00Z'], ['24:00', /must be a time/], ['13pm', /must be a time/], ['10', /must be a time/]
  ])
  await table(t, { type: 'string', format: 'iso-time' }, {}, [['10:00', '10:00:00']])
  await table(t, { type: 'string', format: 'iso-date-time' }, { timeZone: 'Asia/Tokyo' }, [['2024-03-01T10:00', '2024-03-01T10:00:00']])
})

t.test('03/04/2024 goes by the locale', async t => {
  const date = { type: 'string', format: 'date' }
  await table(t, date, {}, [
    ['03/04/2024', /^V is ambiguous: write 2024-04-03 or 2024-03-04/], ['25/12/2024', '2024-12-25'], ['12/25/2024', '2024-12-25'], ['3.3.2024', '2024-03-03'],
    ['2024/3/4', '2024-03-04'], ['2024-02-29', '2024-02-29'], ['2023-02-29', /real date/], ['03/04/24', /real date/], ['soon', /real date/]
  ])
  await table(t, date, { locale: 'en-US' }, [['03/04/2024', '2024-03-04'], ['25/12/2024', /real date/]])
  await table(t, date, { locale: 'en-GB' }, [['03/04/2024', '2024-04-03'], ['2024-03-04', '2024-03-04']])
  await table(t, { ...date, formatMinimum: '2024-01-01', formatExclusiveMaximum: '2025-01-01' }, {}, [
    ['2024-01-01', '2024-01-01'], ['2023-12-31', /2024-01-01 or later/], ['2025-01-01', /before 2025-01-01/]
  ])
})

t.test('text', async t => {
  await table(t, { type: 'string', maxLength: 3 }, {}, [['a\r\nb', 'a\nb'], ['\r\na', '\na'], [' a ', ' a '], ['😀😀😀', '😀😀😀'], ['abcd', /at most 3 characters/]])
  await table(t, { type: 'string', maxLength: 20, pattern: '^(a+)+$' }, {}, [[`${'a'.repeat(5000)}!`, /^V must be at most 20 characters$/]])
  await table(t, { type: 'string', pattern: '^[\\w-.]+$' }, {}, [['a-b.c', 'a-b.c'], ['a b', /right format/]])
  await table(t, { type: 'string', format: 'email' }, {}, [[' ann@example.com ', 'ann@example.com'], ['ann@', /email address/]])
  await table(t, { type: 'string', format: 'uuid' }, {}, [['abc', /right format/]])
  await table(t, { enum: [1, 2, 'x'] }, {}, [['1', 1], [' x ', 'x'], ['3', /one of the choices/]])
})

t.test('a uri is one that is safe to link to', async t => {
  const wrong = ['javascript:alert(1)', ' JaVaScRiPt:alert(1)', 'javascript://a/%0aalert(1)', 'java\tscript:alert(1)', '\x01javascript:alert(1)', 'data:text/html,x']
  await table(t, { type: 'string', format: 'uri' }, {}, [
    ...[...wrong, 'example.com', 'example.com:8080/a', 'https://', 'https://a b', 'http://[x'].map(text => [text, /web address/]),
    [' https://example.com/a?b[]=1 ', 'https://example.com/a?b[]=1'], ['mailto:a@example.com', 'mailto:a@example.com'],
    ['https://de.wikipedia.org/wiki/Köln', 'https://de.wikipedia.org/wiki/K%C3%B6ln']
  ])
  await table(t, { type: 'string', format: 'uri-reference' }, {}, [...wrong.map(text => [text, /web address/]), ['/a/ö?x=a:b', '/a/%C3%B6?x=a:b']])
})
