// Where the variables of a piece of template live, and the code that reads and writes them.
//
// Nunjucks keeps variables in frames, and looks each up by name as it runs. A scope that hands its
// frame to nobody can keep them in JavaScript locals instead, with the same rules: a read takes the
// innermost value that is not undefined, and `set` writes where such a value is, or else innermost.
// A scope with locals may stand in one with a frame, never the other way round.

export const quote = (text: string): string => JSON.stringify(text)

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
  readonly #copies = new Set<string>()

  constructor ({ parent, locals, outside }: ScopeOptions = {}) {
    this.parent = parent
    this.locals = locals
    this.#outside = outside ?? (name => `context.lookup(${quote(name)})`)
    for (const variable of locals?.values() ?? []) this.declarations.add(variable)
  }

  /** Whether the variable `frame` belongs to the code in this scope. */
  get hasFrame (): boolean {
    return this.locals === undefined || this.parent?.hasFrame === true
  }

  /** Adds a local that starts as a copy. It hides the original even when it is set to undefined. */
  addLocal (name: string, variable: string, initial: string): void {
    this.locals!.set(name, variable)
    this.#copies.add(name)
    this.declarations.add(`${variable} = ${initial}`)
  }

  binding (name: string): string | undefined {
    const variable = this.bindings.get(name)
    if (variable === undefined) return this.parent?.binding(name)
    this.used.add(name)
    return variable
  }

  /** The bindings in sight, as the fields of an object literal. Not all of them are in a frame. */
  bindingFields (): string {
    const fields = [...this.bindings].map(([name, variable]) => `[${quote(name)}]: ${variable}, `)
    return (this.parent?.bindingFields() ?? '') + fields.join('')
  }

  read (name: string): string {
    return this.binding(name) ?? this.#lookup(name)
  }

  /** Statements that set `name` to what the variable `value` holds. */
  write (name: string, value: string): string {
    if (this.locals !== undefined) return `${this.#overwrite(name, value, true)} ${this.locals.get(name)!} = ${value};`
    const bound = this.binding(name)
    return `${bound === undefined ? '' : `${bound} = ${value}; `}assign(frame, context, ${quote(name)}, ${value});`
  }

  #lookup (name: string): string {
    if (this.locals === undefined) return `lookup(frame, context, ${quote(name)})`
    if (this.#copies.has(name)) return this.locals.get(name)!
    const further = this.parent === undefined ? this.#outside(name) : this.parent.#lookup(name)
    const local = this.locals.get(name)
    return local === undefined ? further : `(${local} !== undefined ? ${local} : ${further})`
  }

  /** The start of an `if` chain that writes to the innermost scope which has the name. */
  #overwrite (name: string, value: string, innermost: boolean): string {
    if (this.locals === undefined) return `if (!reassign(frame, ${quote(name)}, ${value}))`
    const local = this.locals.get(name)
    const further = this.parent === undefined ? '' : this.parent.#overwrite(name, value, false)
    if (local === undefined || (innermost && further === '')) return further
    return `if (${local} !== undefined) ${local} = ${value}; else ${further}`
  }
}
