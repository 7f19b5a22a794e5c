// The rows of the binding table that are about names, lists and bodies, and the limits.
import t from 'tap'
import { formWith, lines, object } from './support.js'

const text = { type: 'string' }
const schema = object({
  name: text,
  age: { type: 'integer', minimum: 0 },
  id: { type: 'integer', readOnly: true },
  address: object({ street: text, zip: text, primary: { type: 'boolean' } }, ['street']),
  tags: { type: 'array', items: text },
  links: { type: 'array', items: object({ url: { type: 'string', format: 'uri' }, note: text }, ['url']) }
}, ['name', 'id'])
const { app, post, json, send } = await formWith(t, schema)

t.test('rows come in index order, without gaps', async t => {
  const links = [{ url: 'https://a.example' }, { url: 'https://b.example' }]
  t.strictSame((await post('name=x&links[5].url=https://b.example&links[2].url=https://a.example')).data.links, links)
  t.strictSame((await post('name=x&links[10][url]=https://b.example&links[9][url]=https://a.example')).data.links, links)
  t.strictSame(lines(await post('name=x&links[5].url=nope&links[2].url=https://a.example')), ['links[1].url: URL must be a web address, such as https://example.com'])
  t.strictSame((await post('name=x&tags[999999999]=z&tags[99999999999999999999999]=zz&tags[0]=a')).data.tags, ['a', 'z', 'zz'])
})

t.test('a blank row is none, unless the page says that it was there; a removed row is gone', async t => {
  t.strictSame(await post('name=x&links[0].url=&links[0].note=+&tags[0]='), { valid: true, data: { name: 'x' }, errors: [] })
  t.strictSame(lines(await post('name=x&links[3].url=&_keep=links[3]')), ['links[0].url: URL is required'])
  t.strictSame((await post('name=x&tags[0]=a&tags[1]=b&links[0].url=bad&_keep=links[0]&_remove=links[0]&_remove=tags[0]')).data, { name: 'x', tags: ['b'] })
})

t.test('one value for a list, and 25', async t => {
  t.strictSame((await post('name=x&tags=a')).data.tags, ['a'])
  const many = Array.from({ length: 25 }, (_, index) => `t${index}`)
  for (const name of [() => 'tags', () => 'tags[]', index => `tags[${index}]`]) {
    t.strictSame((await post(many.map((tag, index) => [name(index), tag]))).data.tags, many)
  }
  const required = await formWith(t, object({ a: { type: 'array', items: text }, b: { type: 'array', items: text, minItems: 1 } }, ['a', 'b']))
  t.strictSame(await required.post(''), { valid: false, data: { a: [], b: [] }, errors: [{ field: 'b', message: 'B must have at least 1' }] })
})

t.test('an optional group is left out whole, or checked whole', async t => {
  t.strictSame((await post('name=x&address.street=&address.zip=')).data, { name: 'x' })
  t.strictSame(lines(await post('name=x&address.zip=1')), ['address.street: Street is required'])
  const nested = await formWith(t, object({ a: object({ b: object({ c: text }, ['c']) }, ['b']), prefs: object({ mail: { type: 'boolean' } }) }))
  t.strictSame(await nested.post(''), { valid: true, data: { prefs: { mail: false } }, errors: [] }, 'but unticking every box is an answer')
})

t.test('unknown and readOnly fields, and __proto__, are not in data', async t => {
  const body = 'name=x&admin=1&id=7&address.street=s&address.owner=1&__proto__[polluted]=1&__proto__.polluted=1&constructor[prototype][polluted]=1&links[0][__proto__][url]=x'
  t.strictSame(await post(body), { valid: true, data: { name: 'x', address: { street: 's', primary: false } }, errors: [] })
  t.equal({}.polluted, undefined)
  const inherited = await formWith(t, object({ constructor: text, toString: text }, ['constructor']))
  t.strictSame(lines(await inherited.post('')), ['constructor: Constructor is required'])
})

t.test('a JSON body has the same rules and the same errors', async t => {
  const cases = [
    [{ name: ' ', age: '-1', links: [{ url: 'javascript:x' }, { note: 'n' }] }, 'name=+&age=-1&links[0].url=javascript:x&links[1].note=n'],
    [{ name: 'a\r\nb', age: 12, id: 1, extra: 1, tags: 'one', address: { street: null } }, 'name=a%0D%0Ab&age=12&id=1&extra=1&tags=one'],
    [{ name: 5, age: 1.5, 'address.zip': '1', tags: ['a', '', 'b'] }, 'name=5&age=1.5&address.zip=1&tags=a&tags=&tags=b'],
    [{ name: 'x', age: 2 ** 53 + 2 }, 'name=x&age=9007199254740994']
  ]
  for (const [payload, body] of cases) t.strictSame(await json(payload), await post(body))
})

t.test('names in conflict, and bodies that are no form', async t => {
  t.strictSame((await post('name=1&name.b=2')).data, { name: '1' })
  t.strictSame(lines(await post('name=a&name=b&age[x]=1&address=1&links.x=1')),
    ['name: Name is not valid', 'age: Age is not valid', 'address: Address is not valid', 'links: Links is not valid'])
  t.equal((await post('name=%E0%A4%A&%=%&[=]&]]=1&..=2')).valid, true)
  for (const [type, payload] of [['application/json', '[]'], ['application/json', 'null'], ['application/json', '"x"'], ['text/plain', 'name=x']]) {
    const response = await app.inject({ method: 'POST', url: '/bind', payload, headers: { 'content-type': type } })
    t.match([response.statusCode, response.json().code], [400, 'FST_TH_FORM_BODY'], payload)
  }
  t.strictSame(lines((await app.inject({ method: 'POST', url: '/bind' })).json()), ['name: Name is required'], 'no body is an empty form')
})

t.test('past a limit comes a 413 that names it', async t => {
  const many = (length, name) => Array.from({ length }, (_, index) => [name(index), 'x'])
  const refused = async (response, limit) => t.match((await response).json(), { statusCode: 413, code: 'FST_TH_LIMIT_FORM', message: limit })
  const sendJson = payload => app.inject({ method: 'POST', url: '/bind', payload, headers: { 'content-type': 'application/json' } })
  t.equal((await send('/bind', many(5000, index => `f${index}`))).statusCode, 200)
  await refused(send('/bind', many(5001, index => `f${index}`)), /more than 5000 fields.*limits\.fields/)
  t.equal((await post(many(1000, index => `tags[${index}]`))).data.tags.length, 1000)
  await refused(send('/bind', many(1001, index => `links[${index}].url`)), /more than 1000 rows in a list.*limits\.rows/)
  await refused(send('/bind', many(1001, () => 'tags')), /limits\.rows/)
  await refused(send('/bind', [...many(600, () => 'tags'), ...many(600, index => `tags[${index}]`)]), /limits\.rows/)
  t.equal((await send('/bind', 'a.b.c.d.e.f.g.h=1')).statusCode, 200)
  await refused(send('/bind', `a${'[b]'.repeat(8)}=1`), /more than 8 levels.*limits\.depth/)
  await refused(sendJson(`{"a":${'['.repeat(100_000)}${']'.repeat(100_000)}}`), /limits\.depth/)
  await refused(sendJson(`${'{"a":'.repeat(9)}1${'}'.repeat(9)}`), /limits\.depth/)
  const small = await formWith(t, schema, { plugin: { limits: { rows: 2 } } })
  await refused(small.send('/bind', 'tags=a&tags=b&tags=c'), /more than 2 rows/)
})

t.test('a value with no fixed fields is JSON text', async t => {
  const free = await formWith(t, object({ meta: { type: 'object', additionalProperties: { type: 'number' } }, either: { type: ['string', 'number'] } }))
  t.strictSame((await free.post({ meta: '{"a":1,"__proto__":2}', either: 'abc' })).data, { meta: { a: 1 }, either: 'abc' })
  t.strictSame((await free.json({ meta: { 'a.b': 1 }, either: 5 })).data, { meta: { 'a.b': 1 }, either: 5 })
  t.strictSame(lines(await free.post({ meta: '{"a":' })), ['meta: Meta must be valid JSON'])
  t.strictSame(lines(await free.post({ meta: '{"a":"x"}' })), ['meta: Meta is not valid'])
  for (const key of ['a', '']) t.equal((await free.send('/bind', { meta: `${`{"${key}":`.repeat(20_000)}1${'}'.repeat(20_000)}` })).statusCode, 413)
})
