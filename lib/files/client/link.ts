// Gives built modules their hashes, and points their imports at each other's URLs.
//
// Modules can import each other in a circle, so a hash cannot simply be that of the final bytes. It is
// taken over the text of the module and of all that it leads to, with esbuild's own names left out.
import { getOrMake } from '../../support/maps.js'
import { hashOf, heldFile, type AssetFile } from '../file.js'
import type { Urls } from '../urls.js'

/** What esbuild writes before the name of each output that another imports. */
export const PUBLIC_PATH = '/tag-helpers-output/'
const IMPORT = new RegExp(`${PUBLIC_PATH}([\\w-]+\\.js)`, 'g')

/** Here a module's name is the one that esbuild gave it. */
type ByName<T> = ReadonlyMap<string, T>

/** What the hashes are made from. */
interface Outline {
  /** Of the module's text, with its imports numbered. */
  readonly ownHash: string
  readonly imports: readonly string[]
}

/** `pathOf` gives the path under which a module is served. */
export function linkModules (texts: ByName<string>, pathOf: (name: string) => string, urls: Urls): ByName<AssetFile> {
  function withUrls (text: string, hashFor: (imported: string) => string): string {
    return text.replace(IMPORT, (written, name: string) => {
      if (!texts.has(name)) return written
      return urls.hashed({ path: pathOf(name), hash: hashFor(name) })
    })
  }

  const outlines = mapValues(texts, text => {
    const imports: string[] = []
    const numbered = withUrls(text, imported => {
      imports.push(imported)
      return String(imports.length)
    })
    return { ownHash: hashOf(numbered), imports }
  })

  const hashes = mapValues(outlines, (outline, name) => {
    return outline.imports.length === 0 ? outline.ownHash : hashWithImports(name, outlines)
  })

  return mapValues(texts, (text, name) => {
    const linked = withUrls(text, imported => hashes.get(imported)!)
    return heldFile(pathOf(name), linked, hashes.get(name))
  })
}

/** Takes in each module that `start` leads to, and which imports which. They are numbered as they are reached. */
function hashWithImports (start: string, outlines: ByName<Outline>): string {
  const numbers = new Map([[start, 0]])
  const facts: string[] = []

  for (const name of numbers.keys()) {
    const { ownHash, imports } = outlines.get(name)!
    const imported = imports.map(other => getOrMake(numbers, other, () => numbers.size))
    facts.push(`${ownHash}>${imported.join()}`)
  }

  return hashOf(facts.join(' '))
}

function mapValues<From, To> (map: ByName<From>, change: (value: From, name: string) => To): ByName<To> {
  return new Map([...map].map(([name, value]) => [name, change(value, name)]))
}
