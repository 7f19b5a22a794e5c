// Serves the help desk on this machine only.
import buildApp from './app.js'

const host = '127.0.0.1'
const { PORT } = process.env
const app = await buildApp({ logger: { level: 'warn' } })

const url = await app.listen({ host, port: Number(PORT || 3000) }).catch((error: NodeJS.ErrnoException) => {
  // A port that was asked for is never swapped for another.
  if (PORT || error.code !== 'EADDRINUSE') throw error
  return app.listen({ host, port: 0 })
})

console.log(`The help desk is at ${url}`)
if (process.env.NODE_ENV !== 'production') console.log(`Its components are at ${url}/_devtools/components`)
