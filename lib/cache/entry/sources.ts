// Names the files of templates in a way that holds in every process, and finds them again.
import { join, relative, sep } from 'node:path'
import type { Views } from '../../app/views.js'
import { rootsOf } from '../../files/client/find.js'
import { getOrMake } from '../../support/maps.js'
import { isInside } from '../../support/paths.js'
import { Source, type TagLocation } from '../../template/parse/source.js'
import type { StoredLocation } from './entry.js'

export class Sources {
  readonly #ids = new WeakMap<Source, string>()
  readonly #found = new Map<string, Source>()

  constructor (private readonly views: Views) {
    views.engine.onInvalidate.push(() => this.#found.clear())
  }

  /** The number of its root and its path below that. A template that is no file has only its name. */
  idOf (source: Source): string {
    return getOrMake(this.#ids, source, () => {
      const { name, path = '' } = source
      const roots = rootsOf(this.views.engine)
      const index = path === '' ? -1 : roots.findIndex(root => isInside(root, path))
      return index === -1 ? `:${name}` : `${index}:${relative(roots[index]!, path).replaceAll(sep, '/')}`
    })
  }

  store ({ source, line, column, tag }: TagLocation): StoredLocation {
    return [this.idOf(source), line, column, tag]
  }

  /** `own` is the template that has the `<cache>`. The order of assets knows layouts and components by their source. */
  restore ([id, line, column, tag]: StoredLocation, own: Source): TagLocation {
    const source = id === this.idOf(own) ? own : getOrMake(this.#found, id, () => this.#find(id))
    return source.location({ lineno: line - 1, colno: column - 1 }, tag)
  }

  /** Whether two objects stand for one template. The order of assets would take them for two. */
  isTwin (source: Source | undefined, own: Source): boolean {
    return source !== undefined && source !== own && this.idOf(source) === this.idOf(own)
  }

  #find (id: string): Source {
    const { engine, components } = this.views
    const colon = id.indexOf(':')
    const name = id.slice(colon + 1)
    const root = colon === 0 ? undefined : rootsOf(engine)[Number(id.slice(0, colon))]
    if (root === undefined) return new Source(name, '')

    const path = join(root, name)
    const [component] = [...components.paths()].find(([, file]) => file === path) ?? []
    return component === undefined ? engine.loader.readFile(path) : components.get(component).source
  }
}
