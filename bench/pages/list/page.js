// 100 items. Each merges its attributes, fills a named slot, and holds a partial and a button that imports a macro.

export const title = '100 items with bags, a named slot, a partial and an imported macro'

export const data = {
  items: Array.from({ length: 100 }, (_, index) => ({
    id: index,
    name: index % 10 === 0 ? `Nuts & bolts ${index}` : `Item ${index}`,
    text: `What there is to know about item ${index}.`,
    owner: `Owner ${index % 7}`,
    stock: index % 5,
    state: index % 3 === 0 ? 'open' : 'done',
    url: `/items/${index}/edit`
  }))
}
