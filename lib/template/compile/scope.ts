// Where the variables of a piece of template live, and the code that reads and writes them.
//
// Nunjucks keeps variables in frames, and looks each up by name as it runs. A scope that hands its
// frame to nobody can keep them in JavaScript locals instead, with the same rules: a read takes the
// innermost value that is not undefined, and `set` writes where such a value is, or else innermost.
// A scope with locals may stand in one with a frame, never the other way round.

export function quote (text: string): string {
  return JSON.stringify(text)
}

/** Names, each with code for its value. */
type Fields = Iterable<readonly [name: string, code: string]>

export function objectOf (fields: Fields): string {
  return `{ ${fieldsOf(fields)} }`
}

export function fieldsOf (fields: Fields): string {
  // Only a computed `__proto__` is a name like any other.
  const keyOf = (name: string): string => name === '__proto__' ? `[${quote(name)}]` : quote(name)
  return Array.from(fields, ([name, code]) => `${keyOf(name)}: ${code}`).join(', ')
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
  isMacro?: boolean
  /** It is the top of a template that is inlined, and `parent` is the scope of its caller. */
  inlined?: 'include' | 'partial'
  /** At the top of a template, a component or a body: `set` writes to the context too, where filters see it. */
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
  /** For a binding that an include sees only sometimes: code for what it sees. */
  readonly seenByIncludes = new Map<string, string>()
  readonly writesContext: boolean
  readonly isMacro: boolean
  readonly #outside: (name: string) => string
  readonly #inlined: ScopeOptions['inlined']
  readonly #copies = new Set<string>()

  constructor (options: ScopeOptions = {}) {
    const { locals } = options
    this.parent = options.parent
    this.writesContext = options.writesContext ?? false
    this.isMacro = options.isMacro ?? false
    this.locals = locals && new Map()
    this.#outside = options.outside ?? readContext
    this.#inlined = options.inlined

    for (const [name, variable] of locals ?? []) this.addLocal(name, variable)
  }

  /** Whether the variable `frame` belongs to the code in this scope. */
  get hasFrame (): boolean {
    return this.locals === undefined || this.parent?.hasFrame === true
  }

  addLocal (name: string, variable: string, initial?: string): void {
    this.locals!.set(name, variable)
    this.declarations.add(initial === undefined ? variable : `${variable} = ${initial}`)
    if (this.#inlined !== undefined) this.declarations.add(`${isSet(variable)}, ${below(variable)}`)
  }

  /** Adds a local that starts as a copy. A `set` in this scope hides the original, even with undefined. */
  addCopy (name: string, variable: string, original: string): void {
    this.locals!.set(name, variable)
    this.#copies.add(name)
    this.declarations.add(`${below(variable)} = ${original}, ${variable} = ${below(variable)}`)
  }

  binding (name: string): string | undefined {
    const variable = this.bindings.get(name)
    if (variable === undefined) return this.#inlined ? undefined : this.parent?.binding(name)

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

    const local = this.locals.get(name)!
    const isCopy = this.#copies.has(name)

    let code = `${this.#overwrite(name, value, true)} ${local} = ${value};`
    if (isCopy || this.#inlined) code += ` ${below(local)} = ${value};`
    if (!isCopy && this.#inlined) code += ` ${isSet(local)} = true;`
    if (this.writesContext) code += ` context.setVariable(${quote(name)}, ${value});`
    return code
  }

  /** Code for what Nunjucks would find in its frames, and then in the context. */
  #lookup (name: string): string {
    if (this.locals === undefined) return `lookup(frame, context, ${quote(name)})`

    // Only a template that is inlined gets here for a binding.
    const bound = this.bindings.has(name) ? this.binding(name) : undefined
    const local = this.locals.get(name)
    const further = orElse(local, this.#copies.has(name) ? below(local!) : this.#further(name))
    return orElse(bound && (this.seenByIncludes.get(name) ?? bound), further)
  }

  #further (name: string): string {
    const { parent } = this
    if (parent === undefined) return this.#outside(name)
    if (this.#inlined === undefined) return parent.#lookup(name)

    const callers = orElse(this.#inlined === 'partial' ? parent.binding(name) : undefined, parent.#lookup(name))
    const local = this.locals!.get(name)
    if (local === undefined) return callers

    // A `set` hides the caller's context, but one to undefined does not hide the frames around an include.
    const inFrames = this.#inlined === 'include' ? parent.#inFrames(name) : undefined
    const inContext = this.writesContext ? readContext(name) : below(local)
    return `(${isSet(local)} ? ${orElse(inFrames, inContext)} : ${callers})`
  }

  /** Code for what Nunjucks would find in its frames alone, for a name that has no binding. */
  #inFrames (name: string): string {
    if (this.locals === undefined) return `frame.lookup(${quote(name)})`

    const outer = this.#inlined === 'partial' ? undefined : this.parent
    return orElse(this.locals.get(name), outer === undefined ? 'undefined' : outer.#inFrames(name))
  }

  /** The start of an `if` chain that writes to the innermost scope which has the name. */
  #overwrite (name: string, value: string, isInnermost: boolean): string {
    if (this.locals === undefined) return `if (!reassign(frame, ${quote(name)}, ${value}))`

    const isCutOff = this.#inlined === 'partial' || (this.#inlined === 'include' && isInnermost)
    const further = this.parent === undefined || isCutOff ? '' : this.parent.#overwrite(name, value, false)

    const local = this.locals.get(name)
    if (local === undefined || (isInnermost && further === '')) return further
    return `if (${local} !== undefined) ${local} = ${value}; else ${further}`
  }
}

/** Code for the value of `first`, unless there is none or it is undefined. */
function orElse (first: string | undefined, second: string): string {
  return first === undefined ? second : `(${first} !== undefined ? ${first} : ${second})`
}

/** The variable that holds what a context would have for this local: the last value that was set at the top. */
function below (local: string): string {
  return `${local}_below`
}

/** The variable that says whether a `set` at the top of an inlined template has written to this local. */
function isSet (local: string): string {
  return `${local}_isSet`
}

export function readContext (name: string): string {
  return `context.lookup(${quote(name)})`
}
