// Serves the card page and a JSON route from our app and the stock one, and tells its parent how much CPU it has used.
import { ourAppFor, stockAppFor } from './contestants.js'
import { loadPage } from './pages.js'

const cards = await loadPage('cards')
const origins = {}
const apps = { ours: await ourAppFor(cards), stock: await stockAppFor(cards), twin: await stockAppFor(cards) }
for (const [name, app] of Object.entries(apps)) {
  app.get('/page', (request, reply) => reply.viewAsync('page', cards.data))
  app.get('/json', async () => ({ id: 1, name: 'Product 1', tags: ['new'] }))
  origins[name] = await app.listen({ host: '127.0.0.1', port: 0 })
}
process.on('message', () => process.send(process.cpuUsage()))
process.on('disconnect', () => process.exit())
process.send(origins)
