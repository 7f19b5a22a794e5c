// Lists, finds and changes tickets.
import type { SelectQueryBuilder } from 'kysely'
import type { Customer } from './customers.js'
import { addMessage, type Draft } from './messages.js'
import { contains, NotFound } from './queries.js'
import type { Database, Priority, Status, Tables } from './schema.js'

export const SORTS = ['opened', 'subject', 'priority', 'status'] as const
const PAGE_SIZE = 9

export interface Ticket {
  id: number
  subject: string
  priority: Priority
  status: Status
  opened: Date
  customerId: number
  customer: string
}

export interface Search {
  q?: string
  status?: Status
  sort?: typeof SORTS[number]
  order?: 'asc' | 'desc'
  page?: number
}

export interface Found { tickets: Ticket[], total: number, page: number, pages: number }

type TicketQuery = SelectQueryBuilder<Tables, 'tickets' | 'customers', Ticket>

function tickets (db: Database): TicketQuery {
  return db.selectFrom('tickets')
    .innerJoin('customers', 'customers.id', 'customerId')
    .select(['tickets.id', 'subject', 'priority', 'status', 'opened', 'customerId', 'customers.name as customer'])
}

function matching (db: Database, { q, status }: Search): TicketQuery {
  let query = tickets(db)
  if (status) query = query.where('status', '=', status)
  if (q) query = query.where(({ or, ref }) => or([contains(ref('subject'), q), contains(ref('customers.name'), q)]))
  return query
}

/** One page of the tickets that match. A page past the end gives the last. */
export async function searchTickets (db: Database, search: Search): Promise<Found> {
  const query = matching(db, search)
  const { total } = await query.clearSelect().select(db.fn.countAll<number>().as('total')).executeTakeFirstOrThrow()
  const pages = Math.max(1, Math.ceil(total / PAGE_SIZE))
  const page = Math.min(search.page ?? 1, pages)

  const rows = await query
    .orderBy(search.sort ?? 'opened', search.order ?? 'desc')
    // Without this, rows that tie could show on two pages, or on none.
    .orderBy('tickets.id', 'desc')
    .limit(PAGE_SIZE)
    .offset((page - 1) * PAGE_SIZE)
    .execute()
  return { tickets: rows, total, page, pages }
}

export function latestTickets (db: Database, count: number): Promise<Ticket[]> {
  return tickets(db).orderBy('opened', 'desc').limit(count).execute()
}

/** The newest open tickets, each with the text of its first message. */
export function openTickets (db: Database, count: number): Promise<Array<Ticket & { text: string }>> {
  return matching(db, { status: 'Open' })
    .innerJoin('messages', 'messages.ticketId', 'tickets.id')
    .where('parentId', 'is', null)
    .select('text')
    .orderBy('opened', 'desc')
    .limit(count)
    .execute()
}

export function ticketsOf (db: Database, customer: Customer): Promise<Ticket[]> {
  return tickets(db).where('customerId', '=', customer.id).orderBy('opened', 'desc').execute()
}

export function findTicket (db: Database, id: number): Promise<Ticket> {
  return tickets(db).where('tickets.id', '=', id).executeTakeFirstOrThrow(NotFound)
}

/** Saves the ticket, its first message and that message's file, or none of them. Gives the id. */
export function createTicket (db: Database, ticket: Pick<Ticket, 'customerId' | 'subject' | 'priority'>, message: Draft): Promise<number> {
  return db.transaction().execute(async transaction => {
    const { id } = await transaction.insertInto('tickets').values(ticket).returning('id').executeTakeFirstOrThrow()
    await addMessage(transaction, { ticketId: id, parentId: null }, message)
    return id
  })
}

export async function setStatus (db: Database, id: number, status: Status): Promise<void> {
  await db.updateTable('tickets').set({ status }).where('id', '=', id).returning('id').executeTakeFirstOrThrow(NotFound)
}

/** Its messages and their files go with it. */
export async function deleteTicket (db: Database, id: number): Promise<void> {
  await db.deleteFrom('tickets').where('id', '=', id).returning('id').executeTakeFirstOrThrow(NotFound)
}
