// An app with a form of many rows, and posts for it.
import { fileURLToPath } from 'node:url'
import Fastify from 'fastify'

const PAGE = { raw: '<form th-form="{{ form }}"><div th-error-summary></div><editor /></form>' }

const SCHEMA = {
  type: 'object',
  properties: { rows: { type: 'array', uniqueItems: true, items: { $ref: '#/$defs/row' } } },
  $defs: {
    row: {
      type: 'object',
      required: ['url', 'price'],
      properties: {
        url: { type: 'string', format: 'uri' },
        price: { type: 'number', minimum: 0, multipleOf: 0.01 },
        due: { type: 'string', format: 'date' }
      }
    }
  }
}

/** Takes the plugin and the forms module, so that two versions of the package can run side by side. */
export async function orderApp (tagHelpers, { default: forms, defineForm }) {
  const config = { form: defineForm(structuredClone(SCHEMA)) }
  const app = Fastify()
  await app.register(tagHelpers, { root: fileURLToPath(new URL('.', import.meta.url)), production: true })
  await app.register(forms, { csrf: false })
  app.post('/bind', { config }, async ({ form }) => `${form.data.rows.length} rows, ${form.errors.length} errors`)
  app.post('/page', { config }, (request, reply) => reply.viewAsync(PAGE, { form: request.form }))
  return app
}

/** A post that is not valid has two errors in each row. */
export function body (rows, valid, index = row => row) {
  const fields = new URLSearchParams()
  for (let row = 0; row < rows; row++) {
    fields.append(`rows[${index(row)}].url`, valid ? `https://example.com/${row}` : `nope ${row}`)
    fields.append(`rows[${index(row)}].price`, valid ? `${row},99` : `-${row}.5`)
    fields.append(`rows[${index(row)}].due`, '2024-03-01')
  }
  return fields.toString()
}

export function postTo (app, url, payload) {
  return app.inject({ method: 'POST', url, payload, headers: { 'content-type': 'application/x-www-form-urlencoded' } })
}
