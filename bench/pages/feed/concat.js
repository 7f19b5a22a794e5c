// The feed page by string concatenation.
import { escape } from '../../support/escape.js'
import { authorOf, votesOf } from './functions.js'

function byline (id) {
  const author = authorOf(id)
  return `<a href="${escape(author.url)}">${escape(author.name)}${author.staff ? '<em>Staff</em>' : ''}</a>`
}

function voteButton (post) {
  const votes = votesOf(post)
  return `<button class="${votes.mine ? 'voted' : 'vote'}" data-post="${post}">${votes.count} votes</button>`
}

function article (post) {
  const head = `<h2>${escape(post.title)}</h2>${byline(post.authorId)}`
  return `<article>${head}<p>${escape(post.text)}</p>${voteButton(post.id)}</article>`
}

export default function page ({ posts }) {
  let html = '<main>'
  for (const post of posts) html += article(post)
  return `${html}</main>`
}
