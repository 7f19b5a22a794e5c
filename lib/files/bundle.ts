// Joins a library's scripts, or its sheets, into one minified file with a source map.
import { posix } from 'node:path'
import type { OutputFile, Plugin, TransformResult } from 'esbuild'
import { decode } from '../template/load/decode.js'
import { Source } from '../template/parse/source.js'
import { decodeSheet, rewriteSheet } from './css.js'
import { buildError, loadEsbuild } from './esbuild.js'
import { heldFile, readBytes, type AssetFile } from './file.js'
import type { Store, Theme } from './store.js'

/** The paths of the sheets in one build. esbuild gets only their numbers, since it would read a path as a URL. */
class SheetNumbers {
  readonly #paths: string[] = []

  numberOf (path: string): string {
    if (!this.#paths.includes(path)) this.#paths.push(path)
    return String(this.#paths.indexOf(path))
  }

  /** esbuild writes the plugin's namespace before a number. Undefined for the entry, which has none. */
  pathOf (name: string): string | undefined {
    return this.#paths[Number(name.replace(/^asset:/, ''))]
  }
}

/**
 * Each script is minified alone and as a script, which keeps its top-level names. The map has a
 * section for each.
 */
export async function bundleScripts (store: Store, name: string, members: AssetFile[]): Promise<AssetFile> {
  const parts = await Promise.all(members.map(member => minifyScript(store, member)))

  // One file has one mode. The empty statement keeps a first script's "use strict" from binding those that lack it.
  const areStrict = parts.every(part => part.code.startsWith('"use strict";'))
  let code = areStrict ? '' : ';\n'

  const sections: object[] = []
  for (const part of parts) {
    const line = code.split('\n').length - 1
    sections.push({ offset: { line, column: 0 }, map: JSON.parse(part.map) })
    code += part.code
  }

  const map = store.add(heldFile(`${name}.js.map`, JSON.stringify({ version: 3, sections })))
  code += `//# sourceMappingURL=${store.urls.hashed(map)}\n`
  return store.add(heldFile(`${name}.js`, code))
}

/** What the sheets import is put in its place, since `@import` counts only at the top of a file. */
export async function bundleSheets (
  store: Store,
  name: string,
  members: AssetFile[],
  theme: Theme
): Promise<AssetFile> {
  const numbers = new SheetNumbers()
  const outputs = await buildSheets(store, members, theme, numbers)

  const sourceMap: { sources: string[] } = JSON.parse(outputText(outputs, '.map'))
  sourceMap.sources = sourceMap.sources.map(source => store.urls.plain(numbers.pathOf(source) ?? name))

  const map = store.add(heldFile(`${name}.css.map`, JSON.stringify(sourceMap)))
  const css = `${outputText(outputs, '.css')}/*# sourceMappingURL=${store.urls.hashed(map)} */\n`
  return store.add(heldFile(`${name}.css`, css))
}

/**
 * Whether a sheet can be joined with others and keep its place in the cascade: all that it imports must be at hand.
 * `importers` are the sheets whose imports led to this one.
 */
export function canJoinSheet (store: Store, path: string, theme: Theme, importers: string[] = []): boolean {
  const sheet = store.sheet(path, theme)
  if (sheet === undefined || importers.includes(path)) return false
  if (/@namespace\b/i.test(sheet.text)) return false

  const imports = sheet.references.filter(({ isImport }) => isImport)
  return imports.every(({ url }) => {
    const target = store.urls.target(url, path)
    return target !== undefined && canJoinSheet(store, target.path, theme, [...importers, path])
  })
}

async function minifyScript (store: Store, file: AssetFile): Promise<TransformResult> {
  const { transform } = await loadEsbuild()
  const bytes = 'body' in file ? file.body : readBytes(file.location)
  const text = decode(bytes, file.path)

  try {
    // A `#!` line is legal only at the start of a file.
    return await transform(text.replace(/^#!/, '//'), {
      minify: true,
      sourcemap: 'external',
      sourcefile: store.urls.plain(file.path)
    })
  } catch (error) {
    throw buildError(error, () => new Source(file.path, text))
  }
}

async function buildSheets (
  store: Store,
  members: AssetFile[],
  theme: Theme,
  numbers: SheetNumbers
): Promise<OutputFile[]> {
  const { build } = await loadEsbuild()
  const contents = members.map((_, index) => `@import "${index}";`).join('')

  try {
    const { outputFiles } = await build({
      stdin: { contents, loader: 'css' },
      outfile: 'out.css',
      bundle: true,
      minify: true,
      sourcemap: 'external',
      write: false,
      logLevel: 'silent',
      plugins: [sheetPlugin(store, members, theme, numbers)]
    })
    return outputFiles
  } catch (error) {
    throw buildError(error, file => {
      const path = numbers.pathOf(file)
      return path === undefined ? new Source(file, contents) : new Source(path, textForBundle(store, path, theme))
    })
  }
}

/** Gives esbuild the sheets of the store. The entry imports each member by its index. */
function sheetPlugin (store: Store, members: AssetFile[], theme: Theme, numbers: SheetNumbers): Plugin {
  return {
    name: 'sheets',
    setup ({ onResolve, onLoad }) {
      onResolve({ filter: /^/ }, ({ path: url, importer, namespace, kind }) => {
        if (kind !== 'import-rule') return { path: url, external: true }

        const imported = namespace === 'asset' ? store.urls.target(url, numbers.pathOf(importer)) : members[Number(url)]
        return { path: numbers.numberOf(imported!.path), namespace: 'asset' }
      })

      onLoad({ filter: /^/, namespace: 'asset' }, ({ path }) => {
        return { contents: textForBundle(store, numbers.pathOf(path)!, theme), loader: 'css' }
      })
    }
  }
}

/** A sheet with its URLs hashed, but for its imports, which esbuild follows. */
function textForBundle (store: Store, path: string, theme: Theme): string {
  const bytes = rewriteSheet(store.sheet(path, theme)!, ({ url, isImport }) => {
    const target = isImport ? undefined : store.urls.target(url, path)
    if (target === undefined) return undefined

    const found = store.resolve(url, theme, path)
    if (found !== undefined) return found.url

    // The bundle lies in another folder, so a relative URL cannot stay, even if its file is missing.
    return url.startsWith('/') ? undefined : store.urls.plain(target.path) + target.suffix
  })

  return decodeSheet(bytes, path)
}

function outputText (outputs: OutputFile[], extension: string): string {
  const output = outputs.find(({ path }) => posix.extname(path) === extension)
  return output!.text
}
