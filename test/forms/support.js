// Apps with forms, and posts to them.
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import { parse } from 'parse5'
import { appWith } from '../support/app.js'

export const WHOLE_FORM = '<form th-form="{{ form }}"><div th-error-summary></div><editor /><button>Save</button></form>'
export const URLENCODED = { 'content-type': 'application/x-www-form-urlencoded' }

export function object (properties, required = [], more = {}) {
  return { type: 'object', properties, required, ...more }
}

/** Text is sent as it is, a list as pairs, and an object as its entries. */
export function encode (body) {
  return typeof body === 'string' ? body : new URLSearchParams(body).toString()
}

export async function formsApp (t, files = {}, options = {}, core = {}) {
  const app = await appWith(t, files, core)
  await app.register(forms, { csrf: false, ...options })
  return app
}

/** One form on an app of its own. `post` and `json` give the bound form; `show` and `fail` give the page. */
export async function formWith (t, schema, { form: definition, plugin, page = WHOLE_FORM, files, core } = {}) {
  const app = await formsApp(t, { 'page.njk': page, ...files }, plugin, core)
  const form = defineForm(schema, definition)
  let next
  app.post('/bind', { config: { form } }, async request => request.form)
  app.post('/page', { config: { form } }, (request, reply) => reply.viewAsync('page', { form: request.form }))
  app.get('/page', (request, reply) => reply.viewAsync('page', next))
  const send = (url, body, headers) => app.inject({ method: 'POST', url, payload: encode(body), headers: { ...URLENCODED, ...headers } })
  return {
    app,
    form,
    send,
    post: async (body, headers) => (await send('/bind', body, headers)).json(),
    json: async payload => (await app.inject({ method: 'POST', url: '/bind', payload })).json(),
    fail: async (body, headers) => pageOf(await send('/page', body, headers)),
    async show (values, { readOnly, headers, variables } = {}) {
      next = { form: form.from(values, { readOnly }), ...variables }
      return pageOf(await app.inject({ url: '/page', headers }))
    }
  }
}

/** For a form with the one optional field `v`: gives its value, or `{ error }`. */
export async function fieldWith (t, schema, plugin) {
  const { post } = await formWith(t, object({ v: { title: 'V', ...schema } }), { plugin })
  return async text => {
    const { valid, data, errors } = await post({ v: text })
    return valid ? data.v : { error: errors.map(({ message }) => message).join('; ') }
  }
}

export function lines ({ errors }) {
  return errors.map(({ field, message }) => `${field}: ${message}`)
}

/** A reply as an HTML parser reads it. `all` and `one` find elements by tag and attributes, outside `<template>`. */
export function pageOf (response) {
  const elements = []
  const visit = node => {
    if (node.nodeName === '#text') return node.value
    const element = { tag: node.tagName, attrs: Object.fromEntries((node.attrs ?? []).map(({ name, value }) => [name, value])), inside: [] }
    const start = elements.push(element)
    element.text = (node.childNodes ?? []).map(visit).join('')
    element.inside = elements.slice(start)
    return element.text
  }
  visit(parse(response.body))
  const all = (tag, attrs = {}) => elements.filter(each => (tag === '*' || each.tag === tag) &&
    Object.entries(attrs).every(([name, value]) => value === true ? name in each.attrs : each.attrs[name] === value))
  return {
    status: response.statusCode,
    body: response.body,
    all,
    one: (tag, attrs) => all(tag, attrs)[0],
    control: name => all('*', { name })[0],
    error: () => response.json()
  }
}

/** What a browser would post for the page as it stands, by the HTML standard's rules for controls. */
export function submission (page) {
  const crlf = text => text.replace(/\r\n?|\n/g, '\r\n')
  return page.all('*', { name: true }).filter(({ attrs }) => !('disabled' in attrs)).flatMap(({ tag, attrs, text, inside }) => {
    const { name, type, value = '' } = attrs
    if (tag === 'textarea') return [[name, crlf(text)]]
    if (tag === 'select') {
      const options = inside.filter(each => each.tag === 'option')
      const chosen = options.filter(each => 'selected' in each.attrs)
      return (chosen.length > 0 || 'multiple' in attrs ? chosen : options.slice(0, 1)).map(each => [name, crlf(each.attrs.value ?? each.text)])
    }
    if (tag !== 'input') return []
    if (type === 'checkbox' || type === 'radio') return 'checked' in attrs ? [[name, crlf(attrs.value ?? 'on')]] : []
    const accepted = {
      date: /^\d{4}-\d\d-\d\d$/, time: /^\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/, 'datetime-local': /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/
    }[type]
    return [[name, type === 'hidden' ? crlf(value) : accepted?.test(value) === false ? '' : value.replace(/[\r\n]/g, '')]]
  })
}

/** The smallest PNG: one pixel. */
export const PNG = Buffer.from('iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==', 'base64')

/** The payload and headers of a multipart post. A file is `[name, bytes, fileName, type]`. */
export function multipart (parts, headers) {
  const chunks = parts.flatMap(([name, value, fileName, type = 'application/octet-stream']) => {
    const file = fileName === undefined ? '' : `; filename="${fileName}"\r\nContent-Type: ${type}`
    return [`--cut\r\nContent-Disposition: form-data; name="${name}"${file}\r\n\r\n`, value, '\r\n']
  })
  return {
    method: 'POST',
    payload: Buffer.concat([...chunks, '--cut--\r\n'].map(chunk => Buffer.from(chunk))),
    headers: { 'content-type': 'multipart/form-data; boundary=cut', ...headers }
  }
}
