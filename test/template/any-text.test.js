// The scanner, on arbitrary text. bench/scale.js shows that its time is linear.
import fc from 'fast-check'
import t from 'tap'
import { folderWith } from '../support/app.js'
import { anyText, checkAnyText, checkPlainText, FILES, markupApp, plainText } from '../support/markup.js'

const app = await markupApp(folderWith(t, FILES))

t.test('any text ends in a page or a coded error', t =>
  t.resolves(fc.assert(fc.asyncProperty(anyText, raw => checkAnyText(app, raw)), { seed: 5, numRuns: 3000 })))

t.test('text with no helper tag keeps every byte', t =>
  t.resolves(fc.assert(fc.asyncProperty(plainText, raw => checkPlainText(app, raw)), { seed: 5, numRuns: 3000 })))
