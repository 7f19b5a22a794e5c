// The example of docs/streaming.md.
import t from 'tap'
import { listen } from '../support/app.js'
import { filesOf, projectWith } from '../support/docs.js'
import { Gates, open, partsIn } from './support.js'

t.test('the dashboard', async t => {
  const gates = new Gates()
  const { default: build } = await projectWith(t, filesOf('docs/streaming.md')).load('app.js')
  const app = await build({ countSales: () => gates.wait('sales').then(() => 12) })
  t.teardown(() => app.close())
  const origin = await listen(app)

  const reply = await open(origin)
  t.match(await reply.until('data-th-end'), /Hello, Ann[^]*Loading…/)
  gates.open('sales')
  t.match(partsIn(await reply.rest()), [{ html: '12 sold today', sheets: [{ sheets: 'font-weight: bold' }] }])

  gates.reset()
  gates.fail('sales')
  t.match((await app.inject('/')).body, 'The sales are not available.')
})
