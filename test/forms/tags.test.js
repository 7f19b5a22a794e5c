// The tags that an author writes by hand.
import { html } from 'fastify-tag-helpers'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import fc from 'fast-check'
import t from 'tap'
import { appWith } from '../support/app.js'
import { formWith, object, pageOf, submission } from './support.js'

const text = { type: 'string' }
const inForm = body => `<form th-form="{{ form }}">${body}</form>`
const HOSTILE = '"\'><script>alert(1)</script>&amp; $& {{ x }} </textarea>'

t.test('th-form', async t => {
  const page = '<form th-form="{{ form }}" class="wide" {{ more }}></form>'
  const { app, form, show } = await formWith(t, object({ a: text }), { page, plugin: { csrf: true, formAttributes: { class: 'form', autocomplete: 'off' } } })
  app.get('*', (request, reply) => reply.viewAsync('page', { form: form.from() }))
  const { method, action, novalidate, class: classes, autocomplete } = pageOf(await app.inject('/a/b?x=1&y=%22')).one('form').attrs
  t.strictSame([method, action, novalidate, classes, autocomplete], ['post', '/a/b?x=1&y=%22', '', 'form wide', 'off'])
  const odd = pageOf(await app.inject('http://localhost//other.example/x')).one('form').attrs.action
  t.equal(new URL(odd, 'https://our.example').href, 'https://our.example//other.example/x', 'the action stays on this site')
  const hasToken = async more => (await show({}, { variables: { more } })).control('_csrf') !== undefined
  for (const more of [{}, { action: '/save' }, { action: 'http://localhost/save' }]) t.equal(await hasToken(more), true)
  for (const more of [{ method: 'GET' }, { action: 'https://other.example/' }, { action: '//other.example' }]) t.equal(await hasToken(more), false)
  t.match(await app.view('page', { form: form.from() }), / method="post" novalidate/, 'with no request')
})

t.test('label and input', async t => {
  const names = ['firstName', 'mail', 'site', 'age', 'price', 'born', 'at', 'when', 'secret', 'ok', 'home.zip']
  const { show } = await formWith(t, object({
    firstName: { type: 'string', minLength: 2, maxLength: 9, pattern: '^[a-z-]+$' },
    mail: { type: 'string', format: 'email', title: 'E-mail <1>' },
    site: { type: 'string', format: 'uri' },
    age: { type: 'integer', minimum: 0 },
    price: { type: 'number', default: 1.5 },
    born: { type: 'string', format: 'date', formatMaximum: '2030-01-01' },
    at: { type: 'string', format: 'time' },
    when: { type: 'string', format: 'date-time' },
    secret: { type: 'string', format: 'password' },
    ok: { type: 'boolean' },
    home: object({ zip: text }, ['zip'])
  }, ['firstName', 'ok']), {
    page: inForm(names.map(name => `<label th-for="${name}"></label><input th-for="${name}">`).join('')), plugin: { locale: 'de', timeZone: 'Europe/Berlin' }
  })
  const page = await show({ firstName: HOSTILE, age: 0, born: new Date('2001-02-03'), at: '10:00:00+02:00', when: '2024-07-01T08:00:00.000Z', secret: 'hash', ok: 1 })
  t.strictSame(page.all('input').map(({ attrs }) => Object.fromEntries(Object.entries(attrs).filter(([key]) => key !== 'id' && key !== 'name'))), [
    { type: 'text', required: '', value: HOSTILE, minlength: '2', maxlength: '9', pattern: '^[a-z\\-]+$' },
    { type: 'email' }, { type: 'url' }, { type: 'text', value: '0', inputmode: 'numeric' }, { type: 'text', value: '1,5' },
    { type: 'date', value: '2001-02-03', max: '2030-01-01' }, { type: 'time', value: '08:00' }, { type: 'datetime-local', value: '2024-07-01T10:00' },
    { type: 'password' }, { type: 'checkbox', value: 'true', checked: '' }, { type: 'text' }
  ])
  t.strictSame(page.all('input').map(({ attrs }) => attrs.name), names)
  t.strictSame(page.all('label').map(({ attrs }) => attrs.for), page.all('input').map(({ attrs }) => attrs.id))
  t.strictSame(page.all('label').slice(0, 2).map(label => label.text), ['First name', 'E-mail <1>'])
})

t.test('what the author wrote wins, and the label and the summary follow', async t => {
  const { fail, show, post } = await formWith(t, object({ n: { type: 'number', minimum: 1, maximum: 9 }, pin: text, note: text, gone: text }, ['pin', 'gone']), {
    plugin: { locale: 'de' },
    page: inForm(`<div th-error-summary><h3>Oops</h3></div><label th-for="pin">Your <b>PIN</b></label>
      <input th-for="pin" id="mine" type="password" required="{{ false }}" aria-describedby="help"><i th-error-for="pin" id="why"></i>
      <input th-for="n" type="number" max="5"><textarea th-for="note">Dear …</textarea>`)
  })
  const page = await fail('n=2,5')
  t.strictSame(page.control('pin').attrs, { type: 'password', name: 'pin', id: 'mine', 'aria-invalid': 'true', 'aria-describedby': 'help why' })
  t.match(page.one('label'), { attrs: { for: 'mine' }, text: 'Your PIN' })
  t.strictSame(page.all('a').map(({ attrs, text }) => [attrs.href, text]), [['#mine', 'Pin is required'], [undefined, 'Gone is required']])
  t.equal(page.one('h3').text, 'Oops')
  t.match(page.control('n').attrs, { type: 'number', value: '2.5', min: '1', max: '5', step: 'any' })
  t.equal(page.control('note').text, '', 'a text that the user cleared stays clear')
  const fresh = await show({ n: 1.234, pin: '1234' })
  t.strictSame((await post(submission(fresh))).data, { n: 1.234, note: 'Dear …' }, 'a number control writes a point in every locale')
})

t.test('ids differ between forms, and between fields with odd names', async t => {
  const { show } = await formWith(t, object({ 'a b': text, 'a-b': text, a: object({ b: text, error: text }) }), { page: inForm('<editor />').repeat(2) })
  const ids = (await show({})).all('*', { id: true }).map(({ attrs }) => attrs.id)
  t.equal(new Set(ids).size, ids.length)
  t.ok(ids.length > 16 && ids.every(id => /^[a-z][\w-]*$/i.test(id)))
})

t.test('select, radio buttons and checkboxes', async t => {
  const sizes = { oneOf: [{ const: 's', title: 'Small' }, { const: 'l', title: '<Large>' }] }
  const { show } = await formWith(t, object({
    a: sizes, b: sizes, c: sizes, many: { type: 'array', items: sizes }, own: text, from: { type: 'integer' }, r: { type: 'boolean' }, boxes: { type: 'array', items: text }
  }, ['a']), { page: inForm(`<select th-for="a"></select><select th-for="b"></select><select th-for="c"><option value="">Pick</option></select>
    <select th-for="many"></select><select th-for="own"><option selected>x</option><optgroup label=">"><option> y &amp; z </option></optgroup></select>
    <select th-for="from" options="{{ [{ value: 1, label: 'One' }, 2] }}"></select>
    <input th-for="r" type="radio" value="true"><input th-for="r" type="radio" value="{{ false }}">
    {% for v in ["p", "q"] %}<input th-for="boxes" type="checkbox" value="{{ v }}">{% endfor %}`) })
  const page = await show({ a: 'l', many: ['s', 'l'], own: 'y & z', from: 2, r: false, boxes: ['q'] })
  const labels = name => page.control(name).inside.map(option => option.text)
  t.strictSame(['a', 'b', 'c', 'from'].map(labels), [['Small', '<Large>'], ['', 'Small', '<Large>'], ['Pick', 'Small', '<Large>'], ['', 'One', '2']])
  t.strictSame(submission(page).map(pair => pair.join('=')), ['a=l', 'b=', 'c=', 'many=s', 'many=l', 'own= y & z ', 'from=2', 'r=false', 'boxes=q'])
  t.match(submission(await show({ b: 'gone' })), { 1: ['b', 'gone'] }, 'a saved value that is no choice any more is not cleared')
  t.equal(new Set(page.all('input').map(({ attrs }) => attrs.id)).size, 4)
})

t.test('after a failed post each field shows what was typed, except passwords', async t => {
  const { fail } = await formWith(t, object({
    age: { type: 'integer' }, price: { type: 'number' }, born: { type: 'string', format: 'date' }, bio: { type: 'string', format: 'textarea' },
    secret: { type: 'string', format: 'password', minLength: 9 }, news: { type: 'boolean', default: true }, city: { type: 'string', default: 'Rome' },
    links: { type: 'array', items: object({ url: { type: 'string', format: 'uri' } }) }
  }))
  const page = await fail({ age: HOSTILE, price: '1 234,50', born: '03/04/2024', bio: `\r\n${HOSTILE}`, secret: 'hunter2', 'links[5].url': 'bad', 'links[2].url': 'https://a.example' })
  t.strictSame(Object.fromEntries(submission(page).filter(([name]) => name !== '_keep')), {
    age: HOSTILE, price: '1 234,50', born: '03/04/2024', bio: `\r\n${HOSTILE}`, secret: '', city: '', 'links[0].url': 'https://a.example', 'links[1].url': 'bad'
  })
  t.notMatch(page.body, 'hunter2')
  const invalid = page.all('input', { 'aria-invalid': 'true' })
  t.strictSame(invalid.map(({ attrs }) => attrs.name), ['age', 'born', 'secret', 'links[1].url'])
  t.strictSame(page.all('a').map(({ attrs }) => attrs.href), invalid.map(({ attrs }) => `#${attrs.id}`))
  t.strictSame(invalid.map(({ attrs }) => page.one('*', { id: attrs['aria-describedby'] }).text), page.all('a').map(link => link.text))
  t.match(page.one('div', { role: 'alert' }).attrs, { tabindex: '-1', autofocus: '', hidden: undefined })
})

t.test('a message is text unless made with html, also with autoescape off', async t => {
  const validate = data => [{ field: 'a', message: `${data.a} is taken` }, { field: 'a', message: html`<em>${data.a}</em>` }, { field: '', message: data.a }]
  for (const core of [{}, { options: { autoescape: false, throwOnUndefined: true, trimBlocks: true } }]) {
    const schema = object({ a: { type: 'string', title: HOSTILE, description: HOSTILE }, l: { type: 'array', title: HOSTILE, items: { enum: [HOSTILE] } } })
    const { fail } = await formWith(t, schema, { form: { validate }, core, page: inForm('<div th-error-summary></div><editor /><display />') })
    const page = await fail({ a: HOSTILE, l: HOSTILE })
    t.strictSame(page.all('li').map(item => item.text), [HOSTILE, `${HOSTILE} is taken`, HOSTILE])
    t.strictSame([page.all('em').length, page.all('script').filter(script => script.text === 'alert(1)').length], [2, 0])
  }
})

t.test('mistakes are template errors, at their line', async t => {
  const files = { 'editors/odd.njk': '{{ field.say("remvoe") }}' }
  const cases = [
    [inForm('\n<input th-for="nmae">'), 'FST_TH_UNKNOWN_FIELD', /page.njk:2:1[^]*did you mean `name`/],
    [inForm('<editor for="links.url" />'), 'FST_TH_UNKNOWN_FIELD', /as in "links\[0\]"/],
    [inForm('<display for="name.first" />'), 'FST_TH_UNKNOWN_FIELD', /no fields in it/],
    [inForm('<editor for="{{ typo }}" />'), 'FST_TH_UNKNOWN_FIELD', /is undefined/],
    [inForm('<editor for="name" template="nope" />'), 'FST_TH_TEMPLATE_NOT_FOUND', /editors\/nope/],
    [inForm('<input th-for="links">'), 'FST_TH_ATTRIBUTE', /is a list/],
    [inForm('<input th-for="name" type="radio">'), 'FST_TH_ATTRIBUTE', /Give it a `value`/],
    [inForm('<select th-for="name" options="a"></select>'), 'FST_TH_ATTRIBUTE', /`options` is "a"/],
    [inForm('<editor for="name" template="odd" />'), 'FST_TH_ARGUMENT', /did you mean `remove`/],
    ['<input th-for="name">', 'FST_TH_NO_FORM', /stands in no form/],
    ['<form th-form="form"></form>', 'FST_TH_NO_FORM', /The form is "form"/]
  ]
  for (const [page, code, message] of cases) {
    const { show } = await formWith(t, object({ name: text, links: { type: 'array', items: object({ url: text }) } }), { page, files })
    t.match((await show({})).error(), { code, message }, page)
  }
})

t.test('a printed pattern is valid under the v flag and means the same', async t => {
  const atom = fc.constantFrom('a', '.', '\\d', '\\.', '[a-c]', '[\\w-]', '[^()|]', '[+--]', '[&&a]', '[[{/}]', '[\\]\\-.]', '[--/]', '[a^^]', '\\p{Lu}', '[\\u{1F600}-\\u{1F64F}]', '(a|-)')
  const pattern = fc.tuple(fc.constantFrom('', '^'), fc.array(fc.tuple(atom, fc.constantFrom('', '', '+', '?', '|')), { minLength: 1, maxLength: 3 }), fc.constantFrom('', '$'))
  const patterns = fc.sample(pattern.map(parts => parts.flat(2).join('')), { seed: 5, numRuns: 150 })
  const texts = fc.sample(fc.string({ unit: fc.constantFrom(...'ab1.-,&(|[]^/A😀'), maxLength: 3 }), { seed: 5, numRuns: 400 })
  const older = ['^[\\w-.]+$', /^a$/i, /^.$/]
  const { show } = await formWith(t, object(Object.fromEntries([...patterns, ...older].map((each, index) => [`f${index}`, { type: 'string', pattern: each }]))))
  const printed = (await show({})).all('input').map(({ attrs }) => attrs.pattern)
  const differing = patterns.filter((source, index) => {
    const [schema, browser] = [new RegExp(source, 'u'), new RegExp(`^(?:${printed[index]})$`, 'v')]
    return texts.some(each => schema.test(each) !== browser.test(each))
  })
  t.strictSame(differing, [])
  t.strictSame(printed.slice(patterns.length), [undefined, undefined, undefined], 'none where no form means the same')
})

t.test('sibling contexts have options of their own', async t => {
  const app = await appWith(t, { 'page.njk': inForm('') })
  const form = defineForm(object({ a: text }))
  for (const name of ['shop', 'admin']) {
    await app.register(async child => {
      await child.register(forms, { formAttributes: { class: name } })
      child.get(`/${name}`, (request, reply) => reply.viewAsync('page', { form: form.from() }))
    })
  }
  for (const name of ['shop', 'admin']) t.equal(pageOf(await app.inject(`/${name}`)).one('form').attrs.class, name)
})
