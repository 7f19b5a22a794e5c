// The tags that an engine knows. Built-in tags and users' helpers enter it the same way.
import type { Attributes } from '../../html/attributes.js'
import { fault } from '../../support/errors.js'
import { getOrMake } from '../../support/maps.js'
import type { KnownTags, StatementSyntax } from '../parse/known-tags.js'
import type { HelperNode } from '../parse/nodes.js'
import type { TemplateCompiler } from './compiler.js'
import type { CompileHost } from './host.js'

export interface HelperOptions {
  /** An attribute helper that may print the whole element runs after the element's others, wherever it is written. */
  last?: boolean
  /** With false it runs for each request, also inside a `<cache>`, and may read the request there. */
  cache?: boolean
  /** What the helper does, for editor completion. */
  description?: string
  /** Its attributes, each with a description, for editor completion. */
  attributes?: Record<string, string>
  /** The checker calls this with the literal attributes of each use, and reports what it throws. */
  check? (attrs: Attributes): void
}

export interface Tag extends HelperOptions, StatementSyntax {
  /** Emits the code for one use of the tag. */
  compile (compiler: TemplateCompiler, node: HelperNode): void
  children?: ReadonlyMap<string, Tag>
  /** The tag renders a component, whose first element it gives the `styleScope` of its node. */
  isComponent?: boolean
  /** It came after the first release, so an app's own helper of its name takes its place. */
  givesWay?: boolean
  /** For a tag that is no component, the names that an `<x-slot>` in it may have. */
  slots?: readonly string[]
  /** Its body sees only its attributes, as variables, and not these among them. */
  isolatesBody?: readonly string[]
  /** The tag passes its caller's variables on, so they cannot live in JavaScript locals. */
  usesFrame?: boolean
  /** For a tag that prints nothing and gives names their values, as `set` does: those names. */
  assigns? (node: HelperNode): string[]
  /** Whether it is certain that this use prints more than white space. */
  printsText? (node: HelperNode): boolean
  /** For a tag that renders another template: the files that it may stand for, if that one can be inlined. */
  fixedFiles? (node: HelperNode, engine: CompileHost): string[] | undefined
}

/** The parser knows only the syntax of a tag, but it got the whole of one from the registry. */
export function tagOf (node: HelperNode): Tag {
  return node.tag as Tag
}

export class Registry implements KnownTags {
  readonly #elements = new Map<string, Tag>()
  readonly #statements = new Map<string, Tag>()
  readonly #attributes = new Map<string, Tag>()
  /** The same tags by attribute, and then by element. Each render of a helper looks here. */
  readonly #byAttribute = new Map<string, Map<string, Tag>>()
  readonly #prefixes = new Map<string, Tag>()

  constructor (private readonly changed: () => void) {}

  /** A tag that is both an element and a block tag. */
  addElement (name: string, tag: Tag): void {
    this.#add(this.#elements, name, tag, `<${name}>`)
  }

  /** A tag that is a block tag only. */
  addStatement (name: string, tag: Tag): void {
    this.#add(this.#statements, name, tag, `{% ${name} %}`)
  }

  /** A tag for each `element` that has `attribute`. With an empty name, any element counts. */
  addAttribute (element: string, attribute: string, tag: Tag): void {
    const selector = `${element}[${attribute}]`
    this.#add(this.#attributes, selector, tag, selector)
    getOrMake(this.#byAttribute, attribute, () => new Map()).set(element, tag)
  }

  /** A tag for each element whose name starts with `prefix` and is not registered itself. */
  addPrefix (prefix: string, tag: Tag): void {
    this.#add(this.#prefixes, prefix, tag, `<${prefix}…>`)
  }

  element (name: string): Tag | undefined {
    const exact = this.#elements.get(name)
    if (exact !== undefined) return exact

    for (const [prefix, tag] of this.#prefixes) {
      if (name.startsWith(prefix)) return tag
    }
    return undefined
  }

  statement (name: string): Tag | undefined {
    return this.#statements.get(name) ?? this.element(name)
  }

  attribute (element: string, attribute: string): Tag | undefined {
    const byElement = this.#byAttribute.get(attribute)
    return byElement?.get(element) ?? byElement?.get('')
  }

  elementNames (): string[] {
    return [...this.#elements.keys()]
  }

  statementNames (): string[] {
    const names = [...this.#statements.keys(), ...this.#elements.keys()]
    return names.map(name => name.replaceAll('-', '_'))
  }

  /** Each attribute helper, as `a[th-external]` or `[th-version]`. */
  selectors (): string[] {
    return [...this.#attributes.keys()]
  }

  #add (tags: Map<string, Tag>, key: string, tag: Tag, label: string): void {
    if (tags.has(key) && tags.get(key)?.givesWay !== true) {
      throw fault('FST_TH_REGISTRATION', `The helper ${label} is registered already.`, 'Give yours another name.')
    }

    tags.set(key, tag)
    this.changed()
  }
}
