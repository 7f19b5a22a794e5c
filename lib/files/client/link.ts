// Gives built modules their hashes, and points their imports at each other's URLs.
//
// Modules can import each other in a circle, so a hash cannot simply be that of the final bytes. It is
// taken over the text of the module and of all that it leads to, with esbuild's own names left out.
import { hashOf, heldFile, type AssetFile } from '../file.js'
import type { Urls } from '../urls.js'

/** What esbuild writes before the name of each output that another imports. */
export const PUBLIC_PATH = '/tag-helpers-output/'
const IMPORT = new RegExp(`${PUBLIC_PATH}([\\w-]+\\.js)`, 'g')

/** `texts` and the result are by esbuild's names. `pathOf` gives the path under which one is served. */
export function linkModules (texts: ReadonlyMap<string, string>, pathOf: (output: string) => string, urls: Urls): Map<string, AssetFile> {
  const rewrite = (output: string, hash: (imported: string) => string): string =>
    texts.get(output)!.replace(IMPORT, (written, name: string) => texts.has(name) ? urls.hashed({ path: pathOf(name), hash: hash(name) }) : written)

  const imports = new Map<string, string[]>()
  const own = new Map([...texts.keys()].map(output => {
    const list: string[] = []
    imports.set(output, list)
    return [output, hashOf(rewrite(output, imported => String(list.push(imported))))]
  }))

  const hashes = new Map([...texts.keys()].map(output => {
    const reached = new Map([[output, 0]])
    const facts: string[] = []
    for (const from of reached.keys()) {
      for (const to of imports.get(from)!) if (!reached.has(to)) reached.set(to, reached.size)
      facts.push(`${own.get(from)}>${imports.get(from)!.map(to => reached.get(to)).join()}`)
    }
    return [output, imports.get(output)!.length === 0 ? own.get(output)! : hashOf(facts.join(' '))]
  }))

  return new Map([...hashes].map(([output, hash]) => [output, heldFile(pathOf(output), rewrite(output, imported => hashes.get(imported)!), hash)]))
}
