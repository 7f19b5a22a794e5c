// Serves the help desk, by default on this machine only.
import { sql } from 'kysely'
import buildApp from './app.js'
import { FolderInUse } from './db/folder-lock.js'

const { PORT, HOST } = process.env
const host = HOST || '127.0.0.1'
const isProduction = process.env.NODE_ENV === 'production'

// In development, a restart does not wait for the connections that a browser keeps open.
const app = await buildApp({ logger: { level: 'warn' }, forceCloseConnections: isProduction ? 'idle' : true })

// The first query opens and migrates the database. If that fails, it should be now and not for a visitor.
await sql`select 1`.execute(app.db).catch((error: unknown) => {
  console.error(error instanceof FolderInUse ? error.message : error)
  process.exit(1)
})

const url = await app.listen({ host, port: Number(PORT || 3000) }).catch((error: NodeJS.ErrnoException) => {
  // A port that was asked for is never swapped for another.
  if (PORT || error.code !== 'EADDRINUSE') throw error
  return app.listen({ host, port: 0 })
})

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => app.close())

console.log(`The help desk is at ${url}`)
if (!isProduction) console.log(`Its components are at ${url}/_devtools/components`)
