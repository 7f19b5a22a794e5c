// The binder, on arbitrary bodies. bench/forms.js shows that its time is linear.
import fc from 'fast-check'
import t from 'tap'
import { folderWith } from '../support/app.js'
import { anyBody, checkAnyBody, formApp } from '../support/bodies.js'

const app = await formApp(folderWith(t))

t.test('any body ends in a page or a coded client error', t =>
  t.resolves(fc.assert(fc.asyncProperty(anyBody, body => checkAnyBody(app, body)), { seed: 5, numRuns: 500 })))
