// 100 cards, each with a slot, up to three badges and a button: 350 component calls.

export const title = '100 cards with a slot, badges and a button'

const TAGS = [{ tone: 'info', label: 'New' }, { tone: 'warn', label: 'Few left' }, { tone: 'good', label: 'On sale' }]

export const data = {
  products: Array.from({ length: 100 }, (_, index) => ({
    id: index,
    name: index % 10 === 0 ? `Salt & pepper ${index}` : `Product ${index}`,
    text: `A short description of product number ${index}.`,
    price: 5 + index,
    url: `/products/${index}`,
    tags: TAGS.slice(0, index % 4)
  }))
}
