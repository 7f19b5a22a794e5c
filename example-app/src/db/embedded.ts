// PGlite is PostgreSQL inside this process. It keeps its files in a folder, and needs no server.
import { existsSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { PGlite } from '@electric-sql/pglite'
import { createPgConfig } from '@electric-sql/pglite/node-postgres'
import type { PostgresPool } from 'kysely'
import pg from 'pg'
import { lockFolder } from './folder-lock.js'

export async function openEmbedded (folder: string): Promise<PostgresPool> {
  const unlock = lockFolder(folder)
  const pglite = await start(join(folder, 'postgres')).catch((error: unknown) => {
    unlock()
    throw error
  })

  // PGlite has one connection, which the pool lends to one query or transaction at a time.
  const pool = new pg.Pool({ ...createPgConfig(pglite), max: 1, idleTimeoutMillis: 0 })
  return {
    async connect () {
      const client = await pool.connect()
      // PGlite never waits for I/O. Without this pause, nothing would be sent or received until all queued queries had run.
      await setImmediate()
      return client
    },
    async end () {
      await pool.end()
      await pglite.close()
      unlock()
    }
  }
}

async function start (path: string): Promise<PGlite> {
  if (!existsSync(path)) await create(path)
  return PGlite.create(path)
}

/** Works under another name, so that a first start that is cut short leaves no half of a database. */
async function create (path: string): Promise<void> {
  const draft = `${path}.new`
  rmSync(draft, { recursive: true, force: true })

  const pglite = await PGlite.create(draft)
  await pglite.close()
  renameSync(draft, path)
}
