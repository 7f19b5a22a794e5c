// Reads what a list is asked for in its query string. People edit and cut URLs, so a value that makes no sense is dropped.
import { z } from 'zod'
import { STATUSES } from './db/schema.js'
import { SORTS } from './db/tickets.js'

const lenient = <T>(schema: z.ZodType<T>): z.ZodType<T | undefined> => schema.optional().catch(undefined)

/** PostgreSQL's text cannot hold a NUL. */
const typed = z.string().transform(text => text.replaceAll('\0', '').trim() || undefined)

export const customerSearch = z.object({ q: lenient(typed) })

export const ticketSearch = z.object({
  q: lenient(typed),
  status: lenient(z.enum(STATUSES)),
  sort: lenient(z.enum(SORTS)),
  order: lenient(z.enum(['asc', 'desc'])),
  page: lenient(z.coerce.number().int().positive())
})
