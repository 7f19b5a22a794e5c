// Each migration runs once, in the order of the names. To change a table, add one here and update ../schema.ts.
import type { Migration } from 'kysely'
import * as tables from './001-tables.js'
import * as sampleData from './002-sample-data.js'

export const migrations: Record<string, Migration> = {
  '001-tables': tables,
  '002-sample-data': sampleData
}
