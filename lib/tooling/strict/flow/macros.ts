// A macro, or the body of a `call` block. It is walked once for each set of types that it is called with.
import type { MacroNode, Node } from '../../../template/parse/nodes.js'
import {
  MARKUP, newKey, NOTHING, union, UNKNOWN, widened, type FunctionShape, type Signature, type Value
} from '../types/value.js'
import { seenInCache } from './cache.js'
import { Scope } from './scope.js'
import { startOf } from './start.js'
import { declaredAt, stepAt, type Visit } from './visit.js'

export interface Arguments {
  /** As a function gets them: those with a name are one dict at the end. */
  readonly values: Value[]
  readonly positional: Value[]
  readonly named: ReadonlyMap<string, Value>
}

interface Parameter {
  readonly name: string
  readonly at: Node
  readonly fallback?: Node
}

export class Macro implements FunctionShape {
  readonly kind = 'function'
  readonly key = newKey()

  /** `home` is where it is defined. */
  constructor (readonly node: MacroNode, private readonly home: Visit) {
    if (!home.flow.macros.has(node)) home.flow.macros.set(node, this)
  }

  label (): string {
    return `macro ${this.node.name.value}(${this.#parameters().map(({ name }) => name).join(', ')})`
  }

  signatures (): Signature[] {
    return [{ parameters: [], result: () => MARKUP }]
  }

  call (caller: Visit, at: Node, { positional, named }: Arguments): Value {
    const isOwn = this.node.typename === 'Macro'
    const trail = isOwn ? stepAt(caller, startOf(at), 'call', `in ${this.node.name.value}()`) : this.home.trail
    const mayNotRun = !isOwn && this.home.mayNotRun

    const visit = { ...this.home, trail, form: caller.form, mayNotRun }
    this.#walk(isOwn ? inCacheOf(caller, visit) : visit, (name, index) => positional[index] ?? named.get(name))
    return MARKUP
  }

  /** For one that nothing is seen to call. */
  walkAlone (): void {
    this.#walk({ ...this.home, form: UNKNOWN, mayNotRun: true }, () => UNKNOWN)
  }

  #walk (outer: Visit, argument: (name: string, index: number) => Value | undefined): void {
    const { flow, file } = outer
    const { node } = this
    const isOwn = node.typename === 'Macro'
    const scope = new Scope(isOwn ? seenByMacro(outer.scope) : outer.scope, 'body')
    const visit = { ...outer, scope, isInMacro: isOwn || outer.isInMacro }

    if (isOwn) scope.own.set('caller', { value: argument('caller', Infinity) ?? NOTHING })

    for (const [index, { name, at, fallback }] of this.#parameters().entries()) {
      const otherwise = fallback === undefined ? NOTHING : flow.evaluateDefault(visit, fallback)
      const value = widened(argument(name, index) ?? otherwise)
      scope.own.set(name, { value, declaration: declaredAt(file, at) })
    }

    flow.calledMacros.add(node)
    flow.enter(visit, node, `${this.key} ${scope.key}`, each => flow.walk(each, node.body))
  }

  #parameters (): Parameter[] {
    return this.node.args.children.flatMap((node): Parameter[] => {
      if (node.typename === 'Symbol') return [{ name: node.value, at: node }]
      if (node.typename !== 'KeywordArgs' && node.typename !== 'Dict') return []
      return node.children.map(({ key, value }) => ({ name: String(key.value), at: key, fallback: value }))
    })
  }
}

/** A cache defines the macros that it uses anew, so they see what its body sees. */
function inCacheOf ({ cache, flow }: Visit, home: Visit): Visit {
  if (cache === home.cache) return home

  const visit = { ...home, cache }
  const hasContext = home.scope.top.parent !== flow.globals
  return hasContext ? { ...visit, scope: seenInCache(visit, home.scope) } : visit
}

/** A macro in a block or a loop sees some of the variables around it, and for the others those at the top. */
function seenByMacro (home: Scope): Scope {
  const { top } = home
  if (home === top) return home

  const scope = new Scope(home, 'body')
  for (const [name, member] of home.all()) {
    const atTop = top.get(name)
    if (atTop !== undefined) scope.own.set(name, { ...member, value: union([member.value, atTop.value]) })
  }
  return scope
}
