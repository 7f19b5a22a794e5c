// One production process on the files of its working folder. It sends its origin to the test that forked it.
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'

const app = Fastify()
await app.register(tagHelpers, {
  root: 'views',
  production: true,
  assets: { root: 'public', outDir: process.argv[2], fragments: true, libraries: { kit: { scripts: ['/kit.js'], styles: ['/kit.css'], bundle: true } } }
})
app.get('/', (request, reply) => reply.viewAsync('page'))
process.on('disconnect', () => process.exit())
process.send(await app.listen({ host: '127.0.0.1', port: 0 }))
