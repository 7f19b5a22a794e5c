// <editor> and <display>, their templates, read-only forms and access.
import { setTimeout as delay } from 'node:timers/promises'
import t from 'tap'
import { formWith, lines, object, submission } from './support.js'

const text = { type: 'string' }
const date = { type: 'string', format: 'date' }
const inForm = body => `<form th-form="{{ form }}">${body}</form>`
const shown = page => page.all('dl').map(({ inside }) => inside.filter(({ tag }) => tag === 'dt' || tag === 'dd').map(each => each.text).join(': '))

t.test('a template is chosen by template, then format, then type; the app\'s before ours', async t => {
  for (const [ext, core] of [['njk', {}], ['html', { viewExt: 'html' }]]) {
    const { show } = await formWith(t, object({ a: date, b: date, c: text, d: { type: 'integer' }, e: { type: 'boolean' }, f: text }), {
      core,
      form: { fields: { a: { template: 'stars' }, f: { template: 'textarea' } } },
      files: {
        [`page.${ext}`]: inForm('<editor /><editor for="c" template="stars" label="Own" data-x="1" /><display for="a" /><display for="c" />'),
        [`editors/stars.${ext}`]: '<scripts src="/stars.js" /><x-note>stars {{ field.label }} {{ attrs.get("data-x", "") }}</x-note>',
        [`editors/date.${ext}`]: '<x-note>date {{ field.typed }}</x-note>',
        [`editors/string.${ext}`]: '{% extends "editors/field.njk" %}{% block control %}<x-note>string {{ field.name }}</x-note>{% endblock %}',
        [`displays/date.${ext}`]: '<x-note>shown {{ field.text }}</x-note>',
        [`components/note.${ext}`]: '<mark>{{ slot }}</mark>'
      }
    })
    const page = await show({ a: '2024-01-01', b: '2024-01-02', c: 'x' })
    t.strictSame(page.all('mark').map(mark => mark.text), ['stars A ', 'date 2024-01-02', 'string c', 'stars Own 1', 'shown 2024-01-01'])
    t.strictSame(page.all('*', { name: true }).map(({ tag, attrs }) => attrs.type ?? tag), ['text', 'checkbox', 'textarea'])
    t.strictSame([page.all('script', { src: '/stars.js' }).length, shown(page)], [1, ['C: x']])
  }
})

t.test('our editors', async t => {
  const choice = { enum: ['a', 'b'] }
  const { show } = await formWith(t, object({
    note: { type: 'string', description: 'A hint' }, pick: choice, radio: choice, set: { type: 'array', uniqueItems: true, items: choice },
    maybe: { type: ['boolean', 'null'] }, id: text, meta: { type: 'object' }, rows: { type: 'array', minItems: 2, items: text }, boss: { $ref: '#' }
  }), { form: { fields: { radio: { template: 'radios' }, id: { template: 'hidden' } } } })
  const page = await show({ note: 'two\nlines', rows: ['x'], maybe: false })
  t.strictSame(page.all('*', { name: true }).map(({ tag, attrs }) => `${attrs.name} ${attrs.type ?? tag}`), [
    'note textarea', 'pick select', 'radio radio', 'radio radio', 'set checkbox', 'set checkbox', 'maybe select', 'id hidden', 'meta textarea',
    'rows[0] text', '_remove checkbox', 'rows[1] text', '_remove checkbox'
  ])
  t.equal(page.one('*', { id: page.control('note').attrs['aria-describedby'] }).text, 'A hint')
  t.strictSame(page.control('maybe').inside.map(({ text, attrs }) => [text, 'selected' in attrs]), [['', false], ['Yes', false], ['No', true]])
})

t.test('our displays', async t => {
  const schema = object({
    name: text, price: { type: 'number', multipleOf: 0.01 }, year: { type: 'integer' }, born: date, when: { type: 'string', format: 'date-time' },
    ok: { type: 'boolean' }, size: { oneOf: [{ const: 's', title: 'Small' }, { const: 'l' }] }, secret: { type: 'string', writeOnly: true },
    mail: { type: 'string', format: 'email' }, sites: { type: 'array', items: { type: 'string', format: 'uri' } }, rows: { type: 'array', items: object({ a: text }) }
  })
  const values = {
    price: '1234.5', year: 2024, born: '2001-02-03', when: new Date('2024-07-01T08:00Z'), ok: false, size: 's', secret: 'hash', mail: 'a@b.example',
    sites: ['https://a.example', 'javascript:alert(1)'], rows: [{ a: '<b>' }]
  }
  const page = '<display form="{{ form }}" />'
  const plain = await (await formWith(t, schema, { page })).show(values)
  t.strictSame(shown(plain), [
    'Name: Not given', 'Price: 1234.50', 'Year: 2024', 'Born: 2001-02-03', 'When: 2024-07-01 08:00', 'Ok: No', 'Size: Small', 'Secret: ••••••••',
    'Mail: a@b.example', 'Sites: https://a.example: javascript:alert(1)', 'A: <b>'
  ])
  t.strictSame(plain.all('a').map(({ attrs }) => attrs.href), ['mailto:a@b.example', 'https://a.example'])
  const translate = words => ({ No: 'Nein', Small: 'Klein', Size: 'Größe' })[words]
  const german = await (await formWith(t, schema, { page, plugin: { locale: 'de', timeZone: 'Europe/Berlin', translate } })).show(values)
  t.strictSame(shown(german).slice(1, 7), ['Price: 1.234,50', 'Year: 2024', 'Born: 03.02.2001', 'When: 01.07.2024, 10:00', 'Ok: Nein', 'Größe: Klein'])
})

t.test('a read-only form is the same view, with nothing editable and no submit button', async t => {
  const { app, show } = await formWith(t, object({ name: text, ok: { type: 'boolean' }, pick: { enum: ['a'] }, rows: { type: 'array', items: text } }), {
    plugin: { csrf: true },
    files: { 'components/slow.njk': '<button class="late">Save</button>' },
    page: inForm(`<editor /><input name="own" title="a > b"><textarea name="long"><button></textarea><!-- <button> -->
      <BUTTON>Save</BUTTON><button type=submit><b>Go</b></button><input type='submit'><button type="button">Close</button><x-slow />`)
  })
  app.tagHelpers.component('slow', { load: () => delay(5, {}) })
  const values = { name: 'Ann', ok: true, pick: 'a', rows: ['x'] }
  const page = await show(values, { readOnly: true })
  t.strictSame(page.all('*', { name: true }).map(({ attrs }) => `${attrs.name} ${['readonly', 'disabled'].filter(flag => flag in attrs)}`),
    ['name readonly', 'ok disabled', 'pick disabled', 'rows[0] readonly', 'own disabled', 'long disabled'])
  t.strictSame([page.all('button').map(button => button.text), page.all('input', { type: 'submit' })], [['Close'], []])
  t.strictSame([page.control('name').attrs.value, page.control('long').text], ['Ann', '<button>'])
  t.equal((await show(values)).all('button', { class: 'late' }).length, 1)
})

const staff = object({
  name: text, salary: { type: 'number', minimum: 10 }, grade: { enum: ['a', 'b'] }, active: { type: 'boolean' }, start: date, end: date,
  bank: object({ iban: text }, ['iban']), rows: { type: 'array', items: object({ code: { type: 'string', readOnly: true }, done: { type: 'boolean' } }, ['code']) }
}, ['name', 'salary', 'grade', 'bank'])
const record = { name: 'Ann', salary: 4321, grade: 'b', active: true, start: '2024-05-01', bank: { iban: 'NL01' }, rows: [{ code: 'c1', done: false }] }

function staffForm (t, more) {
  const asked = []
  const access = async request => {
    asked.push(request.id)
    return request.headers.access
  }
  const fields = { salary: { access }, grade: { access }, active: { access }, start: { access }, 'bank.iban': { access }, end: { compare: { atLeast: 'start' } } }
  return formWith(t, staff, { form: { fields, ...more }, page: inForm('<div th-error-summary></div><editor />') }).then(site => ({ ...site, asked }))
}

t.test('fields that are read or hidden are not in data, and not required', async t => {
  const { post, fail, asked } = await staffForm(t)
  for (const access of ['read', 'hide']) {
    t.strictSame(await post('name=Bo&salary=1&grade=x&active=on&bank.iban=X', { access }), { valid: true, data: { name: 'Bo' }, errors: [] }, access)
  }
  t.strictSame(lines(await post('name=Bo', { access: 'edit' })), ['salary: Salary is required', 'grade: Grade is required', 'bank.iban: Iban is required'])
  t.match(await post('name=Bo', { access: 'yes' }), { code: 'FST_TH_FORM_DEFINITION', message: /gave "yes"/ })
  asked.length = 0
  await fail('', { access: 'read' })
  t.equal(asked.length, 1, 'asked once for the binding and the page')
})

t.test('a hidden field leaves no trace, and a group of them no fieldset', async t => {
  const { app, form, show } = await staffForm(t)
  const page = await show(record, { headers: { access: 'hide' } })
  t.notMatch(page.body, /salary|4321|iban|NL01|bank|start/i)
  t.strictSame(page.all('legend').map(legend => legend.text), ['Rows', 'Rows 1'])
  t.notMatch(await app.view('page', { form: form.from(record) }), '4321', 'with no request there is nobody to allow')
})

t.test('a failed post still shows what can be read', async t => {
  const { show, fail, post } = await staffForm(t)
  const headers = { access: 'read' }
  const page = await show(record, { headers })
  t.match(page.control('salary').attrs, { readonly: '', required: undefined })
  const posted = submission(page).map(([name, value]) => [name, name === 'name' ? '' : value])
  t.strictSame(submission(await fail(posted, headers)), posted)
  t.strictSame((await post(submission(page), headers)).data, { name: 'Ann', rows: [{ done: false }] })
})

t.test('with load, rules and the page use the saved values and not the posted ones', async t => {
  const body = 'name=Bo&salary=99&start=2000-01-01&end=2024-04-30'
  t.equal((await (await staffForm(t)).post(body, { access: 'read' })).valid, true, 'without it, such a rule is not applied')
  const { post, fail } = await staffForm(t, { load: async () => ({ ...record, start: new Date(record.start) }) })
  t.strictSame(await post(body, { access: 'read' }), { valid: false, data: { name: 'Bo', end: '2024-04-30' }, errors: [{ field: 'end', message: 'End must not be before Start' }] })
  const page = await fail(body, { access: 'read' })
  t.strictSame(['salary', 'start', 'bank.iban'].map(name => page.control(name).attrs.value), ['4321', '2024-05-01', 'NL01'])
  t.notMatch((await fail(body, { access: 'hide' })).body, /4321|NL01|2024-05-01/)
})

t.test('with load, a fixed field in a group counts for `if`, and stays out of data', async t => {
  const home = object({ country: { type: 'string', readOnly: true }, zip: text, city: text }, ['country'], { if: object({ country: { const: 'US' } }, ['country']), then: { required: ['zip'] } })
  const { post } = await formWith(t, object({ home }, ['home']), { form: { load: () => ({ home: { country: 'US' } }) } })
  t.strictSame(await post('home.country=NL&home.city=X'), { valid: false, data: { home: { city: 'X' } }, errors: [{ field: 'home.zip', message: 'Zip is required' }] })
})

t.test('an access function that fails, fails its request', async t => {
  const fields = { a: { access: () => delay(5).then(() => { throw new Error('late') }) }, b: { access: () => { throw Object.assign(new Error('no'), { statusCode: 401 }) } } }
  const { show, send } = await formWith(t, object({ a: text, b: text }), { form: { fields } })
  t.strictSame([(await show({})).status, (await send('/bind', '')).statusCode], [401, 401])
  await delay(20)
})

t.test('a part of a form, for a fragment', async t => {
  const { show } = await formWith(t, object({ rows: { type: 'array', items: object({ n: { type: 'integer', default: 1 } }) } }), {
    page: '<div th-form="{{ form }}" id="part"><input th-for="rows[7][n]"></div>'
  })
  const page = await show({})
  t.strictSame([page.one('div').attrs, submission(page)], [{ id: 'part' }, [['rows[7].n', '1']]])
})
