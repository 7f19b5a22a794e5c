// Sample data, in memory. A restart resets it.
import type { CustomerDetails } from './forms.js'

export const STATUSES = ['Open', 'Waiting', 'Solved'] as const

export interface Customer { id: number, details: CustomerDetails }
export interface Message { author: string, text: string, sent: Date, replies: Message[] }
export interface Ticket {
  id: number
  subject: string
  customer: Customer
  priority: 'Low' | 'Normal' | 'Urgent'
  status: typeof STATUSES[number]
  message: Message
}

export const customers: Customer[] = ([
  ['Northwind Traders', 'Enterprise', '12 Harbour Road', 'BS1 4RN', 'Bristol'],
  ['Blue Heron Books', 'Starter', '8 rue des Lilas', '69003', 'Lyon'],
  ['Copper Kettle Cafés', 'Business', '41 Mill Lane', 'D02 X285', 'Dublin'],
  ['Fjord Freight', 'Enterprise', 'Kaigata 3', '5003', 'Bergen'],
  ['Northern Lights Studio', 'Business', '220 rue du Port', 'H2Y 1C6', 'Montréal'],
  ['Paper Plane Travel', 'Starter', 'Rua das Flores 19', '4050-265', 'Porto']
] as const).map(([name, plan, street, postcode, city], index) => {
  const host = `${name.split(' ')[0]?.toLowerCase()}.example`
  const links = [{ label: 'Website', url: `https://${host}` }, { label: 'Status page', url: `https://status.${host}` }]
  const address = { street, postcode, city }
  return { id: index + 1, details: { name, email: `it@${host}`, plan, address, start: `2025-0${index + 1}-01`, links, notes: 'Prefers email to calls.' } }
})

export function message (author: string, text: string, hoursAgo = 0, replies: Message[] = []): Message {
  return { author, text, sent: new Date(Date.now() - hoursAgo * 3_600_000), replies }
}

const conversation = [
  message('Support Team', 'Thank you. Does it fail for every card, or only for some?', 2, [
    message('Northwind Traders', 'Only for cards that ask for a second confirmation.', 1, [
      message('Billing Team', 'Found it: the return address was out of date. A fix is on its way.', 1)
    ])
  ]),
  message('Platform Team', 'We have put a notice on the status page.', 1)
]

/** The newest is first. */
export const tickets: Ticket[] = ([
  [0, 'Urgent', 'Open', 2, 'Card payments fail at checkout', 'Since this morning about one payment in five ends on a blank page.'],
  [3, 'Urgent', 'Open', 5, 'Tracking emails arrive twice', 'Each shipment sends two identical emails, a minute apart.'],
  [2, 'Normal', 'Open', 9, 'Add a second delivery address', 'We open a new café next week and need deliveries there too.'],
  [4, 'Normal', 'Waiting', 26, 'Invoice shows the wrong tax rate', 'The last invoice has 20% where we expected 15%.'],
  [1, 'Low', 'Open', 50, 'Export orders to a spreadsheet', 'Can we download all the orders of last year at once?'],
  [0, 'Normal', 'Waiting', 75, 'Single sign-on for the warehouse', 'Forty people need access from next month.'],
  [5, 'Low', 'Solved', 98, 'Change the account owner', 'Please move the account to our finance mailbox.'],
  [3, 'Normal', 'Solved', 120, 'Labels print too small', 'The barcode is cut off on our thermal printers.'],
  [0, 'Low', 'Solved', 170, 'Question about the rate limit', 'How many requests a minute may we send?']
] as const).map(([at, priority, status, hoursAgo, subject, text], index) => {
  const customer = customers[at]!
  return { id: 109 - index, subject, customer, priority, status, message: message(customer.details.name, text, hoursAgo, index === 0 ? conversation : []) }
})

export const teams = [
  { name: 'Support Team', email: 'support@desk.example', members: 6 },
  { name: 'Billing Team', email: 'billing@desk.example', members: 2 },
  { name: 'Platform Team', email: 'platform@desk.example', members: 4 }
]

export const serviceLevels = [
  { priority: 'Urgent', reply: 1, solve: 8 },
  { priority: 'Normal', reply: 8, solve: 48 },
  { priority: 'Low', reply: 24, solve: 120 }
]

/** The record with the id from a URL. Without one, the request ends in a 404. */
export function find<T extends { id: number }> (records: T[], id: unknown): T {
  const record = records.find(record => String(record.id) === id)
  if (!record) throw Object.assign(new Error('No such record'), { statusCode: 404 })
  return record
}
