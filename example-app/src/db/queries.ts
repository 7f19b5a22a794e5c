// What the queries of all tables share.
import { type Expression, sql, type SqlBool } from 'kysely'

const LARGEST_ID = 2 ** 31 - 1

/** Thrown in a route, it ends the request in a 404. */
export class NotFound extends Error {
  statusCode = 404

  constructor () {
    super('No such record')
  }
}

/** The id in a URL. What no row can have is a 404, and never reaches the database. */
export function toId (text: unknown): number {
  const isId = typeof text === 'string' && /^[1-9]\d*$/.test(text) && Number(text) <= LARGEST_ID
  if (!isId) throw new NotFound()
  return Number(text)
}

/** Whether the column has the text, in any case. Unlike in `like`, `%` and `_` mean themselves. */
export function contains (column: Expression<string>, text: string): Expression<SqlBool> {
  return sql`strpos(lower(${column}), lower(${text})) > 0`
}

/** The status for a value that the database refused, such as text with a NUL or a name that was taken a moment ago. */
export function statusOfRefusal ({ code = '' }: { code?: string }): number | undefined {
  const isBadValue = /^22[0-9A-Z]{3}$/.test(code)
  if (isBadValue) return 400

  const isDuplicateOrOrphan = code === '23505' || code === '23503'
  return isDuplicateOrOrphan ? 409 : undefined
}
