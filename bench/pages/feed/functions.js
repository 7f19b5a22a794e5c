// The look-ups in memory that all contestants share.

const authors = Array.from({ length: 20 }, (_, id) => ({ name: `Author ${id}`, url: `/authors/${id}`, staff: id < 4 }))
const votes = Array.from({ length: 100 }, (_, id) => ({ count: id * 7 % 40, mine: id % 6 === 0 }))

export const authorOf = id => authors[id]

export const votesOf = post => votes[post]
