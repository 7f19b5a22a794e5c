// The tables as the migrations leave them. Kysely checks each query against these types.
import type { Generated, JSONColumnType, Kysely } from 'kysely'

export const STATUSES = ['Open', 'Waiting', 'Solved'] as const
export const PRIORITIES = ['Low', 'Normal', 'Urgent'] as const
export const PLANS = ['Starter', 'Business', 'Enterprise'] as const

export type Status = typeof STATUSES[number]
export type Priority = typeof PRIORITIES[number]

export interface Tables {
  customers: {
    id: Generated<number>
    name: string
    email: string
    plan: typeof PLANS[number]
    street: string
    postcode: string
    city: string
    start: string
    end: string | null
    paysByInvoice: boolean
    orderNumber: string | null
    links: JSONColumnType<Array<{ label: string, url: string }>>
    notes: string | null
  }
  tickets: {
    id: Generated<number>
    customerId: number
    subject: string
    priority: Priority
    status: Generated<Status>
    opened: Generated<Date>
  }
  messages: {
    id: Generated<number>
    ticketId: number
    /** The message that this one answers. A ticket's first has none. */
    parentId: number | null
    author: string
    text: string
    sent: Generated<Date>
  }
  attachments: { id: Generated<number>, messageId: number, name: string, type: string, content: Buffer }
  teams: { name: string, email: string, members: number }
  serviceLevels: { priority: Priority, reply: number, solve: number }
  pollChoices: { id: Generated<number>, poll: string, choice: string, votes: number }
}

export type Database = Kysely<Tables>
