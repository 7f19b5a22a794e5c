// One walk through an app's templates, with the types that its routes give them.
import { getOrMake } from '../../../support/maps.js'
import type { MacroNode, Node } from '../../../template/parse/nodes.js'
import type { Project } from '../../check/project.js'
import type { AppTypes } from '../app-types.js'
import { keyOf, UNKNOWN, type Value } from '../types/value.js'
import type { Uses } from '../uses.js'
import { evaluate, evaluateDefault } from './expressions.js'
import type { Macro } from './macros.js'
import { Scope } from './scope.js'
import type { Slots } from './slots.js'
import { walkStatement } from './statements.js'
import { Verdicts } from './verdicts.js'
import type { Visit } from './visit.js'

/** How often a template or macro may be inside itself, each time with other types. */
const MAX_RECURSION = 3
/** For one page, how many sets of types it is walked with. After that it is walked once more, knowing nothing. */
const MAX_ENTRIES = 200
/** A page with more entries than this in all is making types without end, and gets no more for any template. */
const MAX_ENTRIES_OF_PAGE = 2000

export class Flow {
  readonly verdicts = new Verdicts()
  readonly passedOver = new Set<string>()
  /** The paths of the templates that were walked. */
  readonly reached = new Set<string>()
  readonly globals: Scope
  readonly shared: Scope
  /** The slots of each component, and the top scope of each imported file, by its path and the types it was given. */
  readonly slots = new Map<string, Slots>()
  readonly imports = new Map<string, Scope>()
  readonly macros = new Map<MacroNode, Macro>()
  readonly calledMacros = new Set<MacroNode>()
  /** Counts missing names and tests such as `is string`, which shows whether a condition had one. */
  doubts = 0
  /** Is told of each statement before it is walked. */
  onStatement: ((visit: Visit, node: Node) => void) | undefined

  readonly #entered = new Map<Node, Set<string>>()
  readonly #counts = new Map<Node, number>()
  readonly #open: Node[] = []
  #entries = 0

  constructor (readonly project: Project, readonly app: AppTypes, readonly uses: Uses) {
    this.globals = new Scope(undefined, 'shared', app.globals).doubt(app.mayHaveOtherGlobals ? 'most' : 'all')
    this.shared = new Scope(this.globals, 'shared', app.shared)
  }

  /** Statements and expressions hold each other, so their modules meet here. */
  walk (visit: Visit, node: Node): void {
    walkStatement(visit, node)
  }

  evaluate (visit: Visit, node: Node): Value {
    return evaluate(visit, node)
  }

  evaluateDefault (visit: Visit, node: Node): Value {
    return evaluateDefault(visit, node)
  }

  isWalking (body: Node): boolean {
    return this.#open.includes(body)
  }

  /** Runs `walk` for a template or macro, unless that has been done with the types that `key` stands for. */
  enter (visit: Visit, body: Node, key: string, walk: (visit: Visit) => void): void {
    const entered = getOrMake(this.#entered, body, () => new Set<string>())
    const wholeKey = `${visit.mayNotRun} ${visit.isInMacro} ${keyOf(visit.form)} ${visit.cache?.key} ${key}`
    if (entered.has(wholeKey) || this.#open.filter(open => open === body).length >= MAX_RECURSION) return

    if (this.#open.length === 0) this.#startPage()
    const count = this.#counts.get(body) ?? 0
    if (count === Infinity) return

    this.#entries++
    const hasRoom = count < (this.#entries < MAX_ENTRIES_OF_PAGE ? MAX_ENTRIES : 1)
    if (hasRoom) entered.add(wholeKey)
    this.#counts.set(body, hasRoom ? count + 1 : Infinity)

    this.#open.push(body)
    try {
      walk(hasRoom ? visit : this.#knowingNothing(visit))
    } finally {
      this.#open.pop()
    }
  }

  #startPage (): void {
    this.#counts.clear()
    this.#entries = 0
  }

  #knowingNothing (visit: Visit): Visit {
    const scope = new Scope(this.shared, 'template').doubt('some')
    for (const name of visit.scope.all().keys()) scope.own.set(name, { value: UNKNOWN })
    return { ...visit, scope, form: UNKNOWN }
  }
}
