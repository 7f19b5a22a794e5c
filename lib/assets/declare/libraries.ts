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

/** Checks a list of files. `urlAttribute` is where an object has its URL. */
function fileList (urlAttribute: string): Check {
  const file = rule(`a URL, or an object with \`${urlAttribute}\``, value => {
    const url = isRecord(value) ? value[urlAttribute] : value
    return typeof url === 'string' && url !== ''
  })
  return listOf(file)
}

const librarySpec = shape({
  scripts: fileList('src'),
  styles: fileList('href'),
  needs: listOf(text),
  bundle: boolean
})

export class Libraries {
  readonly #byName = new Map<string, Library>()

  constructor (private readonly changed: () => void) {}

  add (name: string, spec: LibrarySpec): void {
    if (typeof name !== 'string' || !/^[^\s,]+$/.test(name)) {
      const problem = `${show(name)} is no name for a library.`
      throw fault('FST_TH_OPTION', problem, 'Use one without spaces or commas.')
    }

    librarySpec(spec, `assets.libraries.${name}`)

    if (this.#byName.has(name)) {
      const problem = `The library "${name}" is registered already.`
      throw fault('FST_TH_REGISTRATION', problem, 'Give yours another name.')
    }

    this.#byName.set(name, {
      name,
      scripts: itemsOf(spec, 'scripts', 'src'),
      styles: itemsOf(spec, 'styles', 'href'),
      needs: [...spec.needs ?? []],
      bundle: spec.bundle === true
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

    const problem = user === undefined
      ? `There is no library ${show(name)}.`
      : `${user} names ${show(name)}, and there is no such library.`
    const fix = didYouMean(name, this.#byName.keys(), 'Add it under the option `assets.libraries`.')
    throw fault('FST_TH_UNKNOWN_LIBRARY', problem, fix)
  }

  /** Fails on an unknown name or a circle. */
  verify (): void {
    const verified = new Set<string>()
    for (const library of this.#byName.values()) {
      this.#verifyNeeds(library, [], verified)
    }
  }

  /** `path` has the libraries whose needs led to this one. */
  #verifyNeeds ({ name, needs }: Library, path: string[], verified: Set<string>): void {
    const start = path.indexOf(name)
    if (start !== -1) throw circle([...path.slice(start), name])
    if (verified.has(name)) return

    for (const neededName of needs) {
      const needed = this.get(neededName, `The library "${name}"`)
      this.#verifyNeeds(needed, [...path, name], verified)
    }
    verified.add(name)
  }
}

function itemsOf (spec: LibrarySpec, kind: Kind, urlAttribute: string): Item[] {
  const files = spec[kind] ?? []
  return files.map(file => {
    const attributes = typeof file === 'string' ? { [urlAttribute]: file } : file
    return fileItem(kind, toAttributes(attributes))
  })
}

function circle (names: string[]): TagHelpersError {
  return fault(
    'FST_TH_CIRCULAR_NEEDS',
    `Libraries need each other in a circle: ${names.join(' → ')}.`,
    'Remove one of these from a `needs`.'
  )
}
