// Gathers the pushes of a request, and puts them in place of the stacks in a page.
import { AssetBlock, type Declaration, type Push } from '../assets/declare/declaration.js'
import { StackMarker } from '../assets/declare/markers.js'
import { tooMany } from '../assets/order/planner.js'
import { fault } from '../support/errors.js'
import { locate } from '../template/parse/source.js'
import type { Piece } from '../template/render/markers.js'

/** The declarations that count: a push that `once` drops takes with it what its content declared. */
export class Gathered {
  #stacks: Map<string, Push[]> | undefined
  #seen: Set<string> | undefined
  #pushes = 0

  constructor (private readonly limit: number, readonly blocks: AssetBlock[] = []) {}

  add (declarations: readonly Declaration[]): void {
    for (const declaration of declarations) {
      if (declaration instanceof AssetBlock) this.blocks.push(declaration)
      else this.#push(declaration)
    }
  }

  /** The first push to each stack that is not among `printed`. */
  unprinted (printed: ReadonlySet<string>): Push[] {
    return this.#stacks === undefined ? [] : [...this.#stacks].filter(([name]) => !printed.has(name)).map(([, pushes]) => pushes[0]!)
  }

  /** `parts` with each stack replaced by its content. The names of those stacks are added to `printed`. */
  expand (parts: readonly Piece[], printed: Set<string>, into: Piece[] = [], open: string[] = []): Piece[] {
    for (const part of parts) {
      if (!(part instanceof StackMarker)) {
        into.push(part)
        continue
      }
      const pushes = this.#stacks?.get(part.name)
      printed.add(part.name)
      if (pushes === undefined) {
        if (part.required) throw locate(nothingPushed(part.name), part.location, part.chain)
        this.expand(part.fallback(), printed, into, open)
        continue
      }
      if (open.includes(part.name)) throw locate(circle([...open.slice(open.indexOf(part.name)), part.name]), part.location, part.chain)
      const path = [...open, part.name]
      for (const push of pushes.toSorted((a, b) => b.priority - a.priority)) this.expand(push.parts, printed, into, path)
    }
    return into
  }

  #push (push: Push): void {
    if (push.once !== false) {
      const key = JSON.stringify([push.stack, push.once === true ? textOf(push) : [push.once]])
      const seen = this.#seen ??= new Set()
      if (seen.has(key)) return
      seen.add(key)
    }
    if (++this.#pushes > this.limit) throw push.location === undefined ? tooMany(this.limit) : locate(tooMany(this.limit), push.location, push.chain)
    const stacks = this.#stacks ??= new Map<string, Push[]>()
    if (stacks.has(push.stack)) stacks.get(push.stack)!.push(push)
    else stacks.set(push.stack, [push])
    this.add(push.inner)
  }
}

function textOf ({ parts }: Push): string {
  return parts.map(part => typeof part === 'string' ? part : `<${part.location.tag} ${part instanceof StackMarker ? part.name : ''}>`).join('').trim()
}

function nothingPushed (name: string): Error {
  return fault('FST_TH_STACK_REQUIRED', `Nothing was pushed to the required stack "${name}".`, `Add <push to="${name}">…</push> to the page.`)
}

function circle (names: string[]): Error {
  return fault('FST_TH_CIRCULAR_STACK', `A stack is printed inside what was pushed to it: ${names.join(' → ')}.`, 'Move this stack out of the push.')
}
