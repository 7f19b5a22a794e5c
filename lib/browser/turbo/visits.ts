// Turbo Drive: a page from the server, or a copy of one from Turbo's cache, takes the place of the open one.
import type { Fragment } from '../fragment.js'
import { on } from '../listen.js'
import type { Tag } from '../tags.js'
import { loader } from './loader.js'
import { keep, newId, REPLY, takeReply } from './replies.js'
import { untrack } from './tracked.js'

interface PageRender {
  newBody: HTMLElement
  render (current: Element, next: Element): unknown
}

/** What Turbo's copy of a body lacks. */
interface LeftPage {
  /** The start tag of `<html>`, for its instances. */
  html: string
  sheets: Tag[]
  scripts: Tag[]
}

/** What Alpine notes on a `<template>` of the elements that it has made from it. */
interface AlpineTemplate extends Element {
  _x_lookup?: Map<unknown, Element> | Record<string, Element>
  _x_currentIfEl?: Element
  _x_teleport?: Element
}

const SCRIPTS = 'script[data-th-key]:not([data-th-data])'
const MADE_BY_ALPINE = 'data-th-alpine'

const leftPages = new Map<string, LeftPage>()
/** The scripts of the open page. Undefined for the first, which has them as elements. */
let scripts: Tag[] | undefined
let { head } = document

export function listenToVisits (): void {
  on('turbo:before-fetch-response', adoptPage)
  on('turbo:before-cache', notePage)
  // On the way up, this comes after the listeners by which an app gives its own render.
  addEventListener('turbo:before-render', event => wrapRender((event as CustomEvent<PageRender>).detail))
  on('turbo:render', restoreScripts)
  adoptPage()
}

/** Prepares the tags that came with the document. Turbo would compare their tracking, and empty their nonces. */
function adoptPage (): void {
  const tags = [...document.querySelectorAll<Tag>('[data-th-key]')]
  untrack(tags)
  if (document.body?.hasAttribute(REPLY) === false) document.body.setAttribute(REPLY, newId())

  for (const tag of tags.filter(tag => tag.hasAttribute('nonce'))) {
    tag.removeAttribute('nonce')
    tag.nonce = loader.copy(tag).nonce
  }
}

function notePage (): void {
  const { documentElement, body } = document
  const marks = documentElement.getAttributeNames().filter(name => name.startsWith('data-th-'))
  const root = document.createElement('html')
  for (const name of marks) root.setAttribute(name, documentElement.getAttribute(name)!)

  scripts ??= [...body.querySelectorAll<Tag>(SCRIPTS)]
  keep(leftPages, body.getAttribute(REPLY)!, { html: root.outerHTML, sheets: loader.declaredSheets(), scripts })

  // Alpine makes these again in the copy, and could not start the old ones, which have lost their data.
  for (const template of body.querySelectorAll<AlpineTemplate>('template')) {
    for (const element of madeFrom(template)) element?.setAttribute(MADE_BY_ALPINE, '')
  }
}

function madeFrom ({ _x_lookup: rows = {}, _x_currentIfEl, _x_teleport }: AlpineTemplate): Array<Element | undefined> {
  return [...rows instanceof Map ? rows.values() : Object.values(rows), _x_currentIfEl, _x_teleport]
}

function wrapRender (detail: PageRender): void {
  const { newBody, render } = detail
  // Turbo would run the scripts in a copy of the first page again, files too.
  for (const element of newBody.querySelectorAll(`${SCRIPTS}, link[data-th-key], [${MADE_BY_ALPINE}]`)) element.remove()

  detail.render = async (current, next) => {
    const fragment = takeReply(newBody) ?? fromCache(newBody)
    if (fragment === undefined) return render(current, next)

    fragment.isVisit = true
    // For an error page Turbo has replaced the whole head by now, and does not wait.
    if (document.head === head) await fragment.style()

    loader.holdAlpine(fragment)
    try {
      await render(current, next)
    } finally {
      scripts = fragment.tags.filter(tag => tag.matches(SCRIPTS))
      loader.moveInstances(fragment.html, document.documentElement)
      // A failure has raised its event.
      fragment.run().catch(() => {})
    }
  }
}

function fromCache (body: Element): Fragment | undefined {
  const page = leftPages.get(body.getAttribute(REPLY)!)
  if (page === undefined) return undefined

  // A preview is on show only until the server's page comes.
  const isPreview = document.documentElement.hasAttribute('data-turbo-preview')
  return loader.fragmentOf(page.html, null, isPreview ? page.sheets : [...page.sheets, ...page.scripts])
}

/** Going back from an error page, Turbo would run each script that the head has lost. Moving one does not run it. */
function restoreScripts (): void {
  if (document.head === head) return

  document.head.append(...head.querySelectorAll(SCRIPTS))
  head = document.head
}
