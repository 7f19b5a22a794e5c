// Reads and saves customers.
import type { Selectable } from 'kysely'
import type { CustomerDetails } from '../forms.js'
import { contains, NotFound } from './queries.js'
import type { Database, Tables } from './schema.js'

export type Customer = Selectable<Tables['customers']>

export function allCustomers (db: Database): Promise<Customer[]> {
  return db.selectFrom('customers').selectAll().orderBy('id').execute()
}

export function findCustomer (db: Database, id: number): Promise<Customer> {
  return db.selectFrom('customers').selectAll().where('id', '=', id).executeTakeFirstOrThrow(NotFound)
}

export async function customerNamed (db: Database, name?: string): Promise<Customer | undefined> {
  if (!name) return undefined
  return db.selectFrom('customers').selectAll().where('name', '=', name).executeTakeFirst()
}

export function suggestCustomers (db: Database, typed: string): Promise<Array<Pick<Customer, 'name' | 'city'>>> {
  return db.selectFrom('customers')
    .select(['name', 'city'])
    .where(({ ref }) => contains(ref('name'), typed))
    .orderBy('id')
    .limit(5)
    .execute()
}

/** A row in the shape of the form. */
export function detailsOf ({ street, postcode, city, ...rest }: Customer): Omit<Customer, 'street' | 'postcode' | 'city'> & Pick<CustomerDetails, 'address'> {
  return { ...rest, address: { street, postcode, city } }
}

export async function saveCustomer (db: Database, id: number, details: CustomerDetails): Promise<void> {
  // A field that was cleared is absent from the form's data, and its column must be cleared too.
  const { address, links, end = null, orderNumber = null, notes = null, paysByInvoice = false, ...rest } = details

  await db.updateTable('customers')
    .set({ ...rest, ...address, links: JSON.stringify(links), end, orderNumber, notes, paysByInvoice })
    .where('id', '=', id)
    .execute()
}
