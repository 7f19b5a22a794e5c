// What is known at one place in a template, for an editor.
import type { Node } from '../../template/parse/nodes.js'
import { Source } from '../../template/parse/source.js'
import { walk } from '../../template/parse/tree.js'
import { delimitersOf } from '../check/delimiters.js'
import type { TemplateFile } from '../check/file.js'
import type { StrictChecker } from './checker.js'
import { finish, walkFrom } from './flow/entries.js'
import { Scope } from './flow/scope.js'
import type { Visit } from './flow/visit.js'
import { describeFully } from './types/describe.js'
import { fieldsIn } from './types/fields.js'
import { memberOf, namesOf } from './types/members.js'
import { present, union, UNKNOWN, type Declaration, type Member, type Shape, type Value } from './types/value.js'
import { Variables } from './types/variables.js'

export interface Named {
  name: string
  type: string
  isCallable: boolean
  documentation?: string
}

/** How many pages are walked to reach the place, so that the answer takes no longer in a larger app. */
const MAX_PAGES = 12

/** An `expression` is text such as `product.tags[0]`. It need not be in the file. */
export class Cursor {
  /** One for each way that leads to the place. */
  readonly #visits: Visit[] = []
  readonly #file: TemplateFile

  constructor (private readonly checker: StrictChecker, path: string, offset: number) {
    this.#file = checker.project.file(path)
    const statement = statementAt(this.#file, offset)
    const flow = checker.newFlow()

    flow.onStatement = (visit, node) => {
      if (node === statement) this.#visits.push({ ...visit, scope: snapshot(visit.scope) })
    }
    finish(walkFrom(flow, checker.uses.reaching(path, MAX_PAGES), MAX_PAGES))
    flow.onStatement = undefined
  }

  /** With macros, globals and functions. */
  variables (): Named[] {
    return namedIn(this.#variables())
  }

  /** Undefined if it is not known. */
  typeOf (expression: string): string | undefined {
    const node = this.#parse(expression)
    const value = node?.typename === 'Symbol' ? this.#member(node)?.value : this.#evaluate(node)
    const shapes = known(value ?? UNKNOWN)
    return present(shapes).length === 0 ? undefined : describeFully(shapes)
  }

  membersOf (expression: string): Named[] {
    return namedIn(membersIn(this.#evaluate(this.#parse(expression))))
  }

  /** Of its last name. */
  declarationOf (expression: string): Declaration | undefined {
    return this.#member(this.#parse(expression))?.declaration?.()
  }

  /** Of the form around the place. */
  fields (): Named[] {
    const data = union(this.#visits.map(({ form }) => form))
    return Array.from(fieldsIn(data), ([name, value]) => named(name, { value }))
  }

  filters (): Named[] {
    const { app, project } = this.checker
    const builtIn = Object.keys(project.engine.env.filters).filter(name => !app.filters.members.has(name))
    return [...namedIn(app.filters), ...builtIn.map(name => ({ name, type: 'filter', isCallable: true }))]
  }

  #variables (): Variables {
    const variables = new Variables()
    for (const [name, member] of this.#visits.flatMap(({ scope }) => [...scope.all()])) variables.add(name, member)

    for (const [name, member] of this.checker.app.functions.members) {
      if (!variables.members.has(name)) variables.add(name, member)
    }
    return variables
  }

  #member (node: Node | undefined): Member | undefined {
    if (node?.typename === 'Symbol') return this.#variables().members.get(node.value)
    if (node?.typename === 'Filter') return this.checker.app.filters.members.get(node.name.value)
    if (node?.typename !== 'LookupVal' || node.val.typename !== 'Literal') return undefined
    return membersIn(this.#evaluate(node.target)).members.get(String(node.val.value))
  }

  #evaluate (node: Node | undefined): Value {
    return node === undefined ? UNKNOWN : union(this.#visits.map(visit => visit.flow.evaluate(visit, node)))
  }

  #parse (expression: string): Node | undefined {
    const { engine } = this.checker.project
    const { name, path } = this.#file.source
    const { VARIABLE_START, VARIABLE_END } = delimitersOf(engine.optionsFor(this.#file.source))

    try {
      const [output] = engine.parse(new Source(name, `${VARIABLE_START} ${expression} ${VARIABLE_END}`, path)).children
      return output?.typename === 'Output' ? output.children[0] : undefined
    } catch {
      return undefined
    }
  }
}

/** The statement that starts last before an offset. In an empty file, the whole of it. */
function statementAt ({ tree, source }: TemplateFile, offset: number): Node {
  let found: Node = tree
  let start = -1

  walk(tree, node => {
    if (node.typename !== 'NodeList' && node.typename !== 'Root') return

    for (const child of node.children.filter(isStatement)) {
      const own = source.offsetOf(child)
      if (own > offset || own < start) continue
      found = child
      start = own
    }
  })
  return found
}

/** The arguments of a call are a list too. */
function isStatement ({ typename }: Node): boolean {
  return /^(?:Output|If|For|Async|Switch|Set|Macro|Block|Extends|Include|Import|FromImport|Helper|Attribute|Spread)/.test(typename)
}

/** The walk goes on, and changes the scope. */
function snapshot (scope: Scope): Scope {
  const copy = new Scope(undefined, 'template').doubt(scope.known)
  for (const [name, member] of scope.all()) copy.own.set(name, member)
  return copy
}

function membersIn (value: Value): Variables {
  const members = new Variables()
  // The first declaration is kept, and that of a type says more than a dict in an example.
  const isWritten = (shape: Shape): number => Number(shape.kind === 'object' && shape.writtenIn !== undefined)

  for (const shape of value.toSorted((a, b) => isWritten(a) - isWritten(b))) {
    for (const name of namesOf(shape)) members.add(name, memberOf(shape, name) ?? { value: UNKNOWN })
  }
  return members
}

/** What one way does not know takes nothing from what another does. */
function known (value: Value): Value {
  const shapes = value.filter(({ kind }) => kind !== 'unknown')
  return present(shapes).length === 0 && shapes.length < value.length ? [] : shapes
}

function namedIn ({ members }: Variables): Named[] {
  return Array.from(members, ([name, member]) => named(name, member))
}

function named (name: string, member: Member): Named {
  const value = known(member.value)
  return {
    name,
    type: value.length === 0 ? 'unknown' : describeFully(value),
    isCallable: value.some(shape => shape.kind === 'function' && shape.label() !== 'Slot'),
    documentation: member.documentation?.() || undefined
  }
}
