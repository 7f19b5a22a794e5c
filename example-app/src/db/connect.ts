// Connects Kysely to PostgreSQL or to the embedded PGlite, and brings the tables up to date.
import { CamelCasePlugin, Kysely, Migrator, PostgresDialect, type PostgresPool } from 'kysely'
import pg from 'pg'
import { migrations } from './migrations/index.js'
import type { Database } from './schema.js'

// A day has no time zone, so it stays text. Our only 64-bit numbers are counts.
pg.types.setTypeParser(pg.types.builtins.DATE, text => text)
pg.types.setTypeParser(pg.types.builtins.INT8, Number)

/** With no `url` the data lies in `folder`. Nothing is opened until the first query. */
export function connect ({ url, folder }: { url?: string, folder: string }): Database {
  async function open (): Promise<PostgresPool> {
    const pool = url ? serverPool(url) : await embeddedPool(folder)
    try {
      await migrate(pool)
      return pool
    } catch (error) {
      await pool.end()
      throw error
    }
  }

  return new Kysely({ dialect: new PostgresDialect({ pool: open }), plugins: [new CamelCasePlugin()] })
}

function serverPool (url: string): PostgresPool {
  const pool = new pg.Pool({ connectionString: url, connectionTimeoutMillis: 5000 })

  // An error event that nobody hears ends the process. The pool replaces a lost connection, and its query rejects.
  pool.on('error', () => {})
  pool.on('connect', client => client.on('error', () => {}))
  return pool
}

async function embeddedPool (folder: string): Promise<PostgresPool> {
  const { openEmbedded } = await import('./embedded.js')
  return openEmbedded(folder)
}

/** The new migrations run in one transaction, and under a lock, so several instances may start at once. */
async function migrate (pool: PostgresPool): Promise<void> {
  const db = new Kysely({ dialect: new PostgresDialect({ pool }) })
  const migrator = new Migrator({ db, provider: { getMigrations: async () => migrations } })

  const { error } = await migrator.migrateToLatest()
  if (error) throw error
}
