// Keeps the votes of the poll package in our database.
import type { PollStore } from '../poll/index.js'
import type { Database } from './schema.js'

export function pollStore (db: Database): PollStore {
  return {
    async votes (poll) {
      const rows = await db.selectFrom('pollChoices').select(['choice', 'votes']).where('poll', '=', poll).orderBy('id').execute()
      return Object.fromEntries(rows.map(({ choice, votes }) => [choice, votes]))
    },

    async vote (poll, choice) {
      const { numUpdatedRows } = await db.updateTable('pollChoices')
        .set(column => ({ votes: column('votes', '+', 1) }))
        .where('poll', '=', poll)
        .where('choice', '=', choice)
        .executeTakeFirstOrThrow()
      return numUpdatedRows > 0
    }
  }
}
