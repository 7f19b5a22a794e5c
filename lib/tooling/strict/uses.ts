// Which template uses which. It follows each edit, so that the pages which reach a template are found quickly.
import { getOrMake } from '../../support/maps.js'
import type { HelperNode, Node } from '../../template/parse/nodes.js'
import { isHelper, stringOf, textOf, walk } from '../../template/parse/tree.js'
import { nameKey } from '../../template/render/names.js'
import { writtenAttributes } from '../check/attributes.js'
import { componentUse } from '../check/components.js'
import type { TemplateFile } from '../check/file.js'
import type { Project } from '../check/project.js'
import { isLoadingStatement, isPartial, partialReference } from '../check/references.js'

/** Stands for every prop. */
export const ANY_PROP = '*'

/** What a template may use under a name that it computes. */
interface Computed {
  /** What the names of templates start with. */
  readonly prefixes: string[]
  /** The `nameKey` of each attribute that it gives to a component. Undefined if it picks none. */
  props: string[] | undefined
}

export class Uses {
  readonly #used = new Map<string, Set<string>>()
  readonly #users = new Map<string, Set<string>>()
  readonly #computed = new Map<string, Computed>()
  /** The templates that define a macro, by its name. */
  readonly #macros = new Map<string, Set<string>>()

  /** `onRead` is told of each template as it is read. */
  constructor (private readonly project: Project, private readonly onRead: (file: TemplateFile) => void) {}

  get paths (): string[] {
    return [...this.#used.keys()]
  }

  has (path: string): boolean {
    return this.#used.has(path)
  }

  /** Reads these templates anew, and those that they are the first to use. */
  read (paths: Iterable<string>): void {
    const pending = new Set(paths)

    for (const path of pending) {
      for (const used of this.#used.get(path) ?? []) this.#users.get(used)?.delete(path)

      const file = this.project.file(path)
      const used = this.#readFile(file)
      this.#used.set(path, used)
      this.onRead(file)

      for (const other of used) {
        if (other !== path) getOrMake(this.#users, other, () => new Set()).add(path)
        if (!this.#used.has(other)) pending.add(other)
      }
    }
  }

  isUsed (path: string): boolean {
    return (this.#users.get(path)?.size ?? 0) > 0
  }

  /** The template and those that reach it, up to `limit` that nothing uses. */
  reaching (path: string, limit = Infinity): string[] {
    const found = new Set<string>()
    const open = [[path].values() as Iterator<string>]
    let tops = 0

    while (open.length > 0 && tops < limit) {
      const { done, value: next } = open.at(-1)!.next()
      if (done) open.pop()
      if (done || found.has(next)) continue

      found.add(next)
      if (this.isUsed(next)) open.push(this.#users.get(next)!.values())
      else tops++
    }
    return [...found]
  }

  /** Whether a name such as `"widgets/" + kind` may stand for the template of this name. */
  mayBeComputed (name: string): boolean {
    return [...this.#computed.values()].some(({ prefixes }) => prefixes.some(prefix => name.startsWith(prefix)))
  }

  /** The props that any component may get from `<x-component is="{{ … }}">`. Undefined if there is no such tag. */
  pickedProps (): string[] | undefined {
    const lists = [...this.#computed.values()].flatMap(({ props }) => props === undefined ? [] : [props])
    return lists.length === 0 ? undefined : lists.flat()
  }

  /** The name of a template that defines this macro. */
  macroFile (name: string): string | undefined {
    const [path] = this.#macros.get(name) ?? []
    return path === undefined ? undefined : this.project.file(path).source.name
  }

  #readFile (file: TemplateFile): Set<string> {
    const { project } = this
    const used = new Set<string>()
    const computed: Computed = { prefixes: [], props: undefined }

    const useNames = (names: string[]): void => {
      for (const path of project.findAll(names, file.source)) used.add(path)
    }

    function usePrefix (name: Node | undefined): void {
      const prefix = name === undefined ? '' : prefixOf(name)
      const folder = file.source.name.replace(/[^/]*$/, '')
      if (prefix !== '') computed.prefixes.push(prefix.replace(/^\.\//, folder))
    }

    function useHelper (node: HelperNode): void {
      const { attributes, hasSpread } = writtenAttributes(node)
      const use = componentUse(project, node)
      const path = use && project.componentPath(String(use.name))
      if (path !== undefined) used.add(path)

      if (isPartial(node)) {
        useNames(partialReference(project, node).names)
        usePrefix(attributes.find(({ name }) => name.toLowerCase() === 'name')?.value)
      } else if (use === undefined && node.tag === project.engine.tags.statement('component')) {
        const keys = hasSpread ? [ANY_PROP] : attributes.map(({ name }) => nameKey(name))
        computed.props = [...computed.props ?? [], ...keys]
      }
    }

    walk(file.tree, node => {
      if (node.typename === 'Macro') getOrMake(this.#macros, node.name.value, () => new Set()).add(file.path)
      if (isHelper(node)) useHelper(node)
      if (!isLoadingStatement(node)) return

      walk(node.template, inner => useNames([stringOf(inner) ?? []].flat()))
      usePrefix(node.template)
    })

    if (computed.prefixes.length > 0 || computed.props !== undefined) this.#computed.set(file.path, computed)
    else this.#computed.delete(file.path)
    return used
  }
}

/** What a computed name starts with. Empty for one that is written out. */
function prefixOf (node: Node): string {
  if (node.typename === 'Interpolation') return textOf(node.body.children[0])?.value ?? ''
  if (node.typename === 'Group') return node.children.map(prefixOf).at(-1) ?? ''
  if (node.typename === 'Add' || node.typename === 'Concat') return stringOf(node.left) ?? prefixOf(node.left)
  return ''
}
