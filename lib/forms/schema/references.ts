// Follows `$ref`. As in Ajv, a reference is a URL, relative to the nearest `$id` around it.
import { isRecord, show } from '../../support/checks.js'
import { pointerKeys, schemasIn, wrongDefinition, type Schema } from './keywords.js'

export const REFERENCE_KEYWORDS = ['$ref', '$recursiveRef', '$dynamicRef']

/** The base of a schema that has no `$id`. */
const NO_ID = 'form:/'

export class References {
  /** By URL. That of an anchor has a fragment. */
  readonly #named = new Map<string, Schema>()
  readonly #bases = new Map<Schema, string>()
  /** The schemas of the form itself that have a reference. */
  readonly #referring: Schema[]

  /** `shared` are those of `app.addSchema`. */
  constructor (root: Schema, shared: unknown[] = []) {
    this.#named.set(NO_ID, root)
    this.#index(root, NO_ID)
    this.#referring = [...this.#bases.keys()].filter(schema => referenceIn(schema) !== undefined)

    for (const schema of shared.filter(isRecord)) this.#index(schema, NO_ID)
  }

  /** A reference to a schema that is not here. */
  findOutside (): string | undefined {
    return this.#referring.map(schema => ({ reference: referenceIn(schema), url: this.#urlFor(schema) }))
      .find(({ url }) => !this.#named.has(documentOf(url)))?.reference
  }

  /** What a schema refers to, if it has a reference. */
  target (schema: Schema): unknown {
    const reference = referenceIn(schema)
    if (reference === undefined) return undefined

    const found = this.#find(this.#urlFor(schema))
    if (found !== undefined) return found

    throw wrongDefinition(
      `The schema refers to ${show(reference)}, which is not in it.`,
      'Put that schema under `$defs` and refer to it as "#/$defs/name", or give it to `app.addSchema`.'
    )
  }

  #urlFor (schema: Schema): string {
    return resolve(referenceIn(schema) ?? '', this.#bases.get(schema) ?? NO_ID)
  }

  #find (url: string): unknown {
    const document = documentOf(url)
    const fragment = url.slice(document.length + 1)
    if (fragment !== '' && !fragment.startsWith('/')) return this.#named.get(url)

    let found: unknown = this.#named.get(document)
    for (const key of pointerKeys(decodeURIComponent(fragment))) found = Object(found)[key]
    return found
  }

  #index (schema: Schema, outer: string): void {
    if (this.#bases.has(schema)) return

    const { $id, $anchor, $dynamicAnchor } = schema
    const url = typeof $id === 'string' ? resolve($id, outer) : undefined
    const base = url === undefined ? outer : documentOf(url)
    this.#bases.set(schema, base)

    const anchors = [$anchor, $dynamicAnchor].filter(name => typeof name === 'string').map(name => `${base}#${name}`)
    // TypeBox repeats a recursive type, with its `$id`, wherever it is used.
    for (const name of [url, ...anchors]) {
      if (name !== undefined && !this.#named.has(name)) this.#named.set(name, schema)
    }

    for (const inner of schemasIn(schema)) this.#index(inner, base)
  }
}

function referenceIn (schema: Schema): string | undefined {
  return REFERENCE_KEYWORDS.map(keyword => schema[keyword]).find(value => typeof value === 'string')
}

function resolve (reference: string, base: string): string {
  // A URN can be the base of nothing but a fragment.
  const usable = [base, NO_ID].find(each => URL.canParse(reference, each))
  const url = usable === undefined ? reference : new URL(reference, usable).href
  return url.replace(/#\/?$/, '')
}

function documentOf (url: string): string {
  return url.replace(/#.*/s, '')
}
