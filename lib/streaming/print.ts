// Prints a late part as the element from which `browser/stream/` puts it into the page.
import { Collection } from '../assets/collection.js'
import { asDeclarations, type Declaration, type Push } from '../assets/declare/declaration.js'
import { PART_ATTRIBUTE, type PartData } from '../browser/stream/protocol.js'
import type { Pages } from '../reply/pages.js'
import { joinWithTags } from '../reply/placeholders.js'
import { markedPieces, pushesBeyond, pushTag } from '../reply/pushes.js'
import { withStacks, type PrintedStacks } from '../reply/stacks.js'
import { fault } from '../support/errors.js'
import { newToken } from '../support/random.js'
import { locate } from '../template/parse/source.js'
import type { Piece } from '../template/render/holes.js'
import type { Render } from '../template/render/render.js'
import { bind, Reader } from '../template/render/rendered.js'
import type { Section } from '../template/render/section.js'
import { LateAssets } from './assets.js'
import type { Deferred } from './deferred.js'

/** The attribute of an instance, up to its data. */
const INSTANCE_KEY = /( data-th-[\w-]+-[\da-f]{8}=")(\w*)(?=\{)/g

export class PartPrinter {
  readonly #assets: LateAssets
  /** What the page and the parts so far have declared. */
  readonly #sent: Collection
  /** The stacks that an `<if-stack>` in what was sent has found empty. */
  readonly #foundEmpty = new Set<string>()
  /** How many of the collector's contributions are dealt with. */
  #seen: number

  /** Make it when the page is finished. `earlier` is what the request had declared before the render. */
  constructor (private readonly pages: Pages, render: Render, earlier: Declaration[], private readonly token: string) {
    const { collector } = pages
    this.#assets = new LateAssets(collector, () => {
      return [...earlier, ...asDeclarations(new Reader(render).declarations(render.root))]
    })

    this.#sent = new Collection(collector.system.limit)
    this.#sent.add(collector.declaredAfter(0))
    this.#seen = collector.size
    this.#noteEmptyStacks(render.root.section)
  }

  print (part: Deferred): string {
    const { pages } = this
    const { collector } = pages
    const rendered = bind(part.read(), pages)
    const own = asDeclarations(rendered.declarations)

    // What code has given to `request.assets` meanwhile goes along.
    const declarations = [...collector.declaredAfter(this.#seen), ...own]
    const added = new Collection(collector.system.limit, this.#sent)
    this.#seen = collector.size
    added.add(declarations)

    // With a key of their own, its instances can wait for its scripts while others start.
    const key = newToken()
    const printed: PrintedStacks = new Map()
    const textOf = (pieces: readonly Piece[]): string => {
      const text = this.#textOf(pieces, added, printed)
      return text.replace(INSTANCE_KEY, (found, start, given) => given === pages.key() ? start + key : found)
    }

    const html = textOf(rendered.pieces)
    const pushes = pushesBeyond(undefined, added).filter(push => this.#goesToPage(push, printed)).map(push => {
      return pushTag(push, textOf(markedPieces(push, pages.key())), collector.printer.secrets)
    })
    const data: PartData = { number: part.number, key, pushes: pushes.join(''), ...this.#assets.take(added.blocks) }

    this.#sent.add(declarations)
    collector.fill(collector.reserve(), own)
    this.#seen = collector.size
    this.#notePrinted(printed)
    this.#noteEmptyStacks(part.section)

    // In an attribute nothing can end the element, and the browser has all of it as soon as the element is there.
    const attributes = `${PART_ATTRIBUTE}="${this.token}" data-th-json=${quoted(JSON.stringify(data))}`
    return `<template ${attributes} data-th-html=${quoted(html)}></template>`
  }

  #textOf (pieces: readonly Piece[], added: Collection, printed: PrintedStacks): string {
    const pushesTo = (stack: string): readonly Push[] | undefined => {
      const pushes = [...this.#sent.pushesTo(stack) ?? [], ...added.pushesTo(stack) ?? []]
      return pushes.length === 0 ? undefined : pushes
    }
    return joinWithTags(withStacks(pieces, { pushesTo }, printed, this.pages.key()), ['', '', ''], true).html
  }

  /** False for a push whose stack is not sent so far. `inPart` has the stacks that its own part prints. */
  #goesToPage (push: Push, inPart: PrintedStacks): boolean {
    const { stack } = push.options
    const isLive = this.pages.assembler.printedStacks.get(stack)
    if (isLive === true) return true

    const isMissed = isLive === false || (this.#foundEmpty.has(stack) && !inPart.has(stack))
    if (isMissed) throw latePush(push)
    return false
  }

  #notePrinted (printed: PrintedStacks): void {
    const all = this.pages.assembler.printedStacks
    for (const [stack, isLive] of printed) all.set(stack, isLive && all.get(stack) !== false)
  }

  #noteEmptyStacks ({ state }: Section): void {
    for (const stack of state.stacks?.foundEmpty() ?? []) this.#foundEmpty.add(stack)
  }
}

/** Markup is full of double quotes and brackets, which need no escaping between single quotes. */
function quoted (text: string): string {
  return `'${text.replaceAll('&', '&amp;').replaceAll('\'', '&#39;')}'`
}

function latePush ({ options: { stack }, location, chain }: Push): Error {
  const problem = `A deferred part pushes to the stack "${stack}", which was sent before it.`
  const fix = `Print the stack as <div th-stack="${stack}"></div>, in no <if-stack>, or push outside the <defer>.`
  const error = fault('FST_TH_LATE_PUSH', problem, fix)
  return location === undefined ? error : locate(error, location, chain)
}
