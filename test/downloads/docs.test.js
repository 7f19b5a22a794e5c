import t from 'tap'
import { blocksOf, filesOf, projectWith } from '../support/docs.js'

const PAGE = 'docs/downloads.md'

t.test('the example gives what the page shows', async t => {
  const { app } = await projectWith(t, filesOf(PAGE)).load('app.js')
  t.teardown(() => app.close())
  const shown = blocksOf(PAGE).find(({ language }) => language === 'csv').code
  t.equal((await app.inject('/list')).body, `\uFEFF${shown.replaceAll('\n', '\r\n')}`)
  t.match((await app.inject('/quote')).headers, { 'content-type': 'application/pdf', 'content-disposition': 'inline; filename="Quote 1054.pdf"' })
})
