// Where the variables of a piece of template live, and the code that reads and writes them.
//
// Nunjucks keeps variables in frames, and looks each up by name as it runs. A scope that hands its
// frame to nobody can keep them in JavaScript locals instead, with the same rules: a read takes the
// innermost value that is not undefined, and `set` writes where such a value is, or else innermost.
// A scope with locals may stand in one with a frame, never the other way round.

export function quote (text: string): string {
  return JSON.stringify(text)
}

/** Code for an object with these names, given code for the value of each. */
export function objectOf (fields: Iterable<readonly [name: string, code: string]>): string {
  // Only a computed `__proto__` is a name like any other.
  const keyOf = (name: string): string => name === '__proto__' ? `[${quote(name)}]` : quote(name)
  return `{ ${Array.from(fields, ([name, code]) => `${keyOf(name)}: ${code}`).join(', ')} }`
}

/** A `let` statement that takes names until its code is joined. */
export class Declarations {
  readonly #names: string[] = []

  add (declaration: string): void {
    this.#names.push(declaration)
  }

  toString (): string {
    return this.#names.length === 0 ? '' : `let ${this.#names.join(', ')};\n`
  }
}

interface ScopeOptions {
  /** The scope around this one, for a loop or a `call` block. */
  parent?: Scope | undefined
  /** Names with their JavaScript variables. Without this, the scope has a frame. */
  locals?: Map<string, string> | undefined
  /** For locals with no parent: code that reads a name which they do not hold. */
  outside?: (name: string) => string
  /** For locals at the top of a component or a body: `set` writes to the context too, where filters see it. */
  writesContext?: boolean
}

export class Scope {
  readonly parent: Scope | undefined
  readonly locals: Map<string, string> | undefined
  readonly declarations = new Declarations()
  /** Names that are always this JavaScript variable: loop variables, macros and their parameters, imports. */
  readonly bindings = new Map<string, string>()
  /** The bindings that were read. */
  readonly used = new Set<string>()
  readonly #outside: (name: string) => string
  readonly #writesContext: boolean
  /** For each copy, the variable that holds what a context would: the original, or the last value set here. */
  readonly #copies = new Map<string, string>()

  constructor ({ parent, locals, outside = readContext, writesContext = false }: ScopeOptions = {}) {
    this.parent = parent
    this.locals = locals
    this.#outside = outside
    this.#writesContext = writesContext
    for (const variable of locals?.values() ?? []) this.declarations.add(variable)
  }

  /** Whether the variable `frame` belongs to the code in this scope. */
  get hasFrame (): boolean {
    return this.locals === undefined || this.parent?.hasFrame === true
  }

  /** Adds a local that starts as a copy. A `set` in this scope hides the original, even with undefined. */
  addCopy (name: string, variable: string, original: string): void {
    const below = `${variable}_below`
    this.locals!.set(name, variable)
    this.#copies.set(name, below)
    this.declarations.add(`${below} = ${original}, ${variable} = ${below}`)
  }

  binding (name: string): string | undefined {
    const variable = this.bindings.get(name)
    if (variable === undefined) return this.parent?.binding(name)

    this.used.add(name)
    return variable
  }

  /** The bindings in sight, outermost first. Not all of them are in a frame. */
  allBindings (): Array<[name: string, variable: string]> {
    return [...this.parent?.allBindings() ?? [], ...this.bindings]
  }

  /** Where a parameter of this scope is kept. */
  storeOf (name: string): string {
    return this.locals?.get(name) ?? `frame.variables[${quote(name)}]`
  }

  read (name: string): string {
    return this.binding(name) ?? this.#lookup(name)
  }

  /** Statements that set `name` to what the variable `value` holds. */
  write (name: string, value: string): string {
    if (this.locals === undefined) {
      const bound = this.binding(name)
      const inFrame = `assign(frame, context, ${quote(name)}, ${value});`
      return bound === undefined ? inFrame : `${bound} = ${value}; ${inFrame}`
    }

    const below = this.#copies.get(name)
    let code = `${this.#overwrite(name, value, true)} ${this.locals.get(name)!} = ${value};`
    if (below !== undefined) code += ` ${below} = ${value};`
    if (this.#writesContext) code += ` context.setVariable(${quote(name)}, ${value});`
    return code
  }

  #lookup (name: string): string {
    if (this.locals === undefined) return `lookup(frame, context, ${quote(name)})`

    const further = this.#copies.get(name) ?? (this.parent ? this.parent.#lookup(name) : this.#outside(name))
    const local = this.locals.get(name)
    return local === undefined ? further : `(${local} !== undefined ? ${local} : ${further})`
  }

  /** The start of an `if` chain that writes to the innermost scope which has the name. */
  #overwrite (name: string, value: string, isInnermost: boolean): string {
    if (this.locals === undefined) return `if (!reassign(frame, ${quote(name)}, ${value}))`

    const local = this.locals.get(name)
    const further = this.parent === undefined ? '' : this.parent.#overwrite(name, value, false)
    if (local === undefined || (isInnermost && further === '')) return further
    return `if (${local} !== undefined) ${local} = ${value}; else ${further}`
  }
}

export function readContext (name: string): string {
  return `context.lookup(${quote(name)})`
}
