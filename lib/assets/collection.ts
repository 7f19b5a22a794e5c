// The declarations of a request that count: its blocks of assets, and the pushes to each stack.
import { getOrMake } from '../support/maps.js'
import { locate } from '../template/parse/source.js'
import type { Piece } from '../template/render/holes.js'
import type { AssetBlock, Declaration, Push } from './declare/declaration.js'
import { StackMarker } from './declare/markers.js'
import { tooMany } from './order/planner.js'

export class Collection {
  #blocks: AssetBlock[] = []
  #stacks: Map<string, Push[]> | undefined
  #onceKeys: Set<string> | undefined
  #pushCount = 0

  /** `limit` is how many pushes there may be. A push that `once` makes a repeat of an `earlier` one is dropped. */
  constructor (private readonly limit: number, private readonly earlier?: Collection) {}

  get blocks (): readonly AssetBlock[] {
    return this.#blocks
  }

  add (declarations: readonly Declaration[]): void {
    // Most requests have one render and no push.
    if (this.#blocks.length === 0 && declarations.every(isBlock)) {
      this.#blocks = declarations.slice()
      return
    }

    for (const declaration of declarations) {
      if (isBlock(declaration)) this.#blocks.push(declaration)
      else this.#addPush(declaration)
    }
  }

  /** Undefined for a stack that is empty. */
  pushesTo (stack: string): readonly Push[] | undefined {
    return this.#stacks?.get(stack)
  }

  /** The first push to each stack. */
  firstPushes (): Push[] {
    return Array.from(this.#stacks?.values() ?? [], pushes => pushes[0]!)
  }

  /** A push that `once` drops takes with it what its content declared. */
  #addPush (push: Push): void {
    if (this.#isRepeat(push)) return

    this.#pushCount++
    if (this.#pushCount > this.limit) {
      const error = tooMany(this.limit)
      throw push.location === undefined ? error : locate(error, push.location, push.chain)
    }

    this.#stacks ??= new Map()
    getOrMake(this.#stacks, push.options.stack, () => []).push(push)
    this.add(push.inner)
  }

  #isRepeat ({ options: { stack, once }, pieces }: Push): boolean {
    if (once === false) return false

    const key = JSON.stringify([stack, once === true ? pieces.map(textOf).join('').trim() : [once]])
    this.#onceKeys ??= new Set()
    if (this.#onceKeys.has(key)) return true
    if (this.earlier !== undefined && this.earlier.#onceKeys?.has(key)) return true

    this.#onceKeys.add(key)
    return false
  }
}

function isBlock (declaration: Declaration): declaration is AssetBlock {
  return 'items' in declaration
}

function textOf (piece: Piece): string {
  if (typeof piece === 'string') return piece
  return `<${piece.location.tag} ${piece instanceof StackMarker ? piece.name : ''}>`
}
