// A tree, five levels deep. Each node fills two named slots of a panel, which merges the node's attributes.

export const title = 'A tree of 121 nodes with named slots and forwarded attributes'

let count = 0

function grow (depth) {
  count++
  return {
    id: `n${count}`,
    name: `Node ${count}`,
    note: `${depth} levels below`,
    children: depth === 0 ? [] : [1, 2, 3].map(() => grow(depth - 1))
  }
}

export const data = { root: grow(4) }
