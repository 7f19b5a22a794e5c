// The named libraries that templates and routes can need.
import { toAttributes } from '../../html/attributes.js'
import { boolean, isRecord, listOf, rule, shape, show, text, type Check } from '../../support/checks.js'
import { fault, type TagHelpersError } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import { fileItem, type Item, type Kind } from './item.js'

/** A set of files with a name. Its scripts run in the order given, after those of the libraries that it needs. */
export interface LibrarySpec {
  /** URLs, or the attributes of each `<script>`. */
  scripts?: Array<string | { src: string, [attribute: string]: unknown }>
  /** URLs, or the attributes of each `<link>`. */
  styles?: Array<string | { href: string, [attribute: string]: unknown }>
  needs?: string[]
  /** In production, serve the scripts as one minified file and the styles as one. */
  bundle?: boolean
}

export interface Library {
  readonly name: string
  readonly scripts: readonly Item[]
  readonly styles: readonly Item[]
  readonly needs: readonly string[]
  readonly bundle: boolean
}

function files (address: string): Check {
  return listOf(rule(`a URL, or an object with \`${address}\``, file => {
    const url = isRecord(file) ? file[address] : file
    return typeof url === 'string' && url !== ''
  }))
}

const librarySpec = shape({ scripts: files('src'), styles: files('href'), needs: listOf(text), bundle: boolean })

export class Libraries {
  readonly #byName = new Map<string, Library>()

  constructor (private readonly changed: () => void) {}

  add (name: string, spec: LibrarySpec): void {
    if (typeof name !== 'string' || !/^[^\s,]+$/.test(name)) {
      throw fault('FST_TH_OPTION', `${show(name)} is no name for a library.`, 'Use one without spaces or commas.')
    }
    librarySpec(spec, `assets.libraries.${name}`)
    if (this.#byName.has(name)) throw fault('FST_TH_REGISTRATION', `The library "${name}" is registered already.`, 'Give yours another name.')
    const items = (kind: Kind, address: string): Item[] =>
      (spec[kind] ?? []).map(file => fileItem(kind, toAttributes(typeof file === 'string' ? { [address]: file } : file)))
    this.#byName.set(name, {
      name, scripts: items('scripts', 'src'), styles: items('styles', 'href'), needs: [...spec.needs ?? []], bundle: spec.bundle === true
    })
    this.changed()
  }

  has (name: string): boolean {
    return this.#byName.has(name)
  }

  all (): Library[] {
    return [...this.#byName.values()]
  }

  /** `user` says, for the error, who named it. */
  get (name: string, user?: string): Library {
    const library = this.#byName.get(name)
    if (library !== undefined) return library
    const problem = user === undefined ? `There is no library ${show(name)}.` : `${user} names ${show(name)}, and there is no such library.`
    throw fault('FST_TH_UNKNOWN_LIBRARY', problem, didYouMean(name, this.#byName.keys(), 'Add it under the option `assets.libraries`.'))
  }

  /** Fails on an unknown name or a circle. */
  verify (): void {
    const verified = new Set<string>()
    const visit = (library: Library, path: string[]): void => {
      if (path.includes(library.name)) throw circle([...path.slice(path.indexOf(library.name)), library.name])
      if (verified.has(library.name)) return
      for (const name of library.needs) visit(this.get(name, `The library "${library.name}"`), [...path, library.name])
      verified.add(library.name)
    }
    for (const library of this.#byName.values()) visit(library, [])
  }
}

function circle (names: string[]): TagHelpersError {
  return fault('FST_TH_CIRCULAR_NEEDS', `Libraries need each other in a circle: ${names.join(' → ')}.`, 'Remove one of these from a `needs`.')
}
