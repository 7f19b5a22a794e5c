// The figures behind the charts.
import type { Database } from './schema.js'

export interface Count { label: string, value: number }
export type Measure = 'status' | 'priority' | 'customer' | 'team'

export function countBy (db: Database, measure: Measure): Promise<Count[]> {
  if (measure === 'customer') return ticketsByCustomer(db)
  if (measure === 'team') return repliesByTeam(db)

  return db.selectFrom('tickets')
    .select(({ fn, ref }) => [ref(measure).as('label'), fn.countAll<number>().as('value')])
    .groupBy(measure)
    .orderBy(measure)
    .execute()
}

function ticketsByCustomer (db: Database): Promise<Count[]> {
  return db.selectFrom('customers')
    .leftJoin('tickets', 'customerId', 'customers.id')
    .select(({ fn }) => ['name as label', fn.count<number>('tickets.id').as('value')])
    .groupBy('name')
    .orderBy('value', 'desc')
    .orderBy('name')
    .execute()
}

function repliesByTeam (db: Database): Promise<Count[]> {
  return db.selectFrom('teams')
    .leftJoin('messages', 'author', 'name')
    .select(({ fn }) => ['name as label', fn.count<number>('messages.id').as('value')])
    .groupBy('name')
    .orderBy('value', 'desc')
    .orderBy('name')
    .execute()
}
