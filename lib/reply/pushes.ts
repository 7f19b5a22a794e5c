// The pushes that a fragment does not print itself, as tags from which the loader adds them to the open page.
import type { Collection } from '../assets/collection.js'
import type { Push } from '../assets/declare/declaration.js'
import type { ReplySecrets } from '../assets/print/secrets.js'
import { hashOf } from '../files/file.js'
import { escapeAttribute } from '../html/escape.js'
import { tagsIn } from '../html/tags.js'
import type { Piece } from '../template/render/holes.js'

/** The pushes to a stack in the order in which they print. */
export function inOrder (pushes: readonly Push[]): Push[] {
  return pushes.toSorted((a, b) => b.options.priority - a.options.priority)
}

/** All pushes to the stacks that are not among `printed`. */
export function pushesBeyond (printed: ReadonlyMap<string, unknown> | undefined, collection: Collection): Push[] {
  const stacks = collection.firstPushes().map(({ options }) => options.stack)
  return stacks.filter(stack => !printed?.has(stack)).flatMap(stack => inOrder(collection.pushesTo(stack)!))
}

/** The markup is in an attribute, so that nothing in it can end the tag. */
export function pushTag (push: Push, html: string, { key, keyAttribute }: ReplySecrets): string {
  const stack = ` data-th-push="${escapeAttribute(push.options.stack)}"`
  const markup = ` data-th-html="${escapeAttribute(html)}"`
  return `<template${keyAttribute}${stack}${onceAttribute(push, key)}${markup}></template>`
}

/** The pieces of a push. With `once` its first element is named, so that the loader knows that the page has it. */
export function markedPieces (push: Push, key: string): readonly Piece[] {
  const [first, ...rest] = push.pieces
  const attribute = onceAttribute(push, key)
  if (attribute === '' || typeof first !== 'string') return push.pieces

  const [tag] = tagsIn(first)
  if (tag === undefined || tag.isEnd) return push.pieces

  const at = tag.attributes.at(-1)?.end ?? tag.start + `<${tag.name}`.length
  return [first.slice(0, at) + attribute + first.slice(at), ...rest]
}

function onceAttribute ({ options: { once }, pieces }: Push, key: string): string {
  if (once === false) return ''

  // The instances in the text have the key, which differs from reply to reply.
  const name = once === true ? pieces.filter(piece => typeof piece === 'string').join('').replaceAll(key, '') : once
  return ` data-th-once="${hashOf(name.trim())}"`
}
