// A table under a layout, with an include in each row, imported macros, and filters of Nunjucks and of the app.
import { day, money } from './functions.js'

export const title = 'A table of 100 rows under a layout, with includes, macros and filters'

export const filters = { day, money }

const STATES = ['paid', 'open', 'late']
const LABELS = ['gift', 'express', 'abroad']

export const data = {
  user: { name: 'Ann' },
  links: ['Orders', 'Customers', 'Stock', 'Reports', 'Settings'].map(text => ({ text, url: `/${text.toLowerCase()}` })),
  orders: Array.from({ length: 100 }, (_, index) => ({
    code: `ord-${1000 + index}`,
    customer: index % 10 === 0 ? `smith & sons ${index}` : `customer ${index}`,
    placed: { year: 2024, month: index % 12, day: index % 28 + 1 },
    state: STATES[index % 3],
    labels: LABELS.slice(0, index % 4),
    note: index % 4 === 0 ? 'Leave at the door' : undefined,
    cents: 1999 + index * 137
  }))
}
