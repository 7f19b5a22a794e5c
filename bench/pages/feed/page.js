// 100 posts. Two components in each look up their own data with a synchronous `load`.
import { authorOf, votesOf } from './functions.js'

export const title = '100 posts with two synchronous loads each'

export const loads = {
  author: ({ id }) => ({ author: authorOf(id) }),
  votes: ({ post }) => ({ votes: votesOf(post) })
}

/** Macros have no `load`, so they call these. */
export const globals = { authorOf, votesOf }

export const data = {
  posts: Array.from({ length: 100 }, (_, index) => ({
    id: index,
    authorId: index % 20,
    title: index % 10 === 0 ? `Questions & answers ${index}` : `Post ${index}`,
    text: `The first lines of post number ${index}.`
  }))
}
