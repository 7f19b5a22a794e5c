// Joins a library's scripts, or its sheets, into one minified file with a source map.
import { posix } from 'node:path'
import type { Plugin } from 'esbuild'
import { decode } from '../template/load/decode.js'
import { Source } from '../template/parse/source.js'
import { decodeSheet, rewriteSheet } from './css.js'
import { buildError, loadEsbuild } from './esbuild.js'
import { heldFile, readBytes, type AssetFile } from './file.js'
import type { Store, Theme } from './store.js'

/**
 * Each script is minified alone and as a script, which keeps its top-level names. The map has a
 * section for each.
 */
export async function bundleScripts (store: Store, name: string, members: AssetFile[]): Promise<AssetFile> {
  const { transform } = await loadEsbuild()
  const parts = await Promise.all(members.map(async member => {
    const text = decode('body' in member ? member.body : readBytes(member.location), member.path)
    try {
      return await transform(text.replace(/^#!/, '//'), { minify: true, sourcemap: 'external', sourcefile: store.urls.plain(member.path) })
    } catch (error) {
      throw buildError(error, () => new Source(member.path, text))
    }
  }))
  // One file has one mode. The empty statement keeps a first script's "use strict" from binding those that lack it.
  let code = parts.every(part => part.code.startsWith('"use strict";')) ? '' : ';\n'
  const sections = parts.map(part => {
    const offset = { line: code.split('\n').length - 1, column: 0 }
    code += part.code
    return { offset, map: JSON.parse(part.map) as unknown }
  })
  const map = store.add(heldFile(`${name}.js.map`, JSON.stringify({ version: 3, sections })))
  return store.add(heldFile(`${name}.js`, `${code}//# sourceMappingURL=${store.urls.hashed(map)}\n`))
}

/** What the sheets import is put in its place, since `@import` counts only at the top of a file. */
export async function bundleSheets (store: Store, name: string, members: AssetFile[], theme: Theme): Promise<AssetFile> {
  const { build } = await loadEsbuild()
  const textOf = (path: string): string => decodeSheet(rewriteSheet(store.sheet(path, theme)!, ({ url, isImport }) => {
    const target = isImport ? undefined : store.urls.target(url, path)
    if (target === undefined) return undefined
    // The bundle lies in another folder, so a relative URL cannot stay, even if its file is missing.
    return store.resolve(url, theme, path)?.url ?? (url.startsWith('/') ? undefined : store.urls.plain(target.path) + target.suffix)
  }), path)
  const plugin: Plugin = {
    name: 'sheets',
    setup ({ onResolve, onLoad }) {
      onResolve({ filter: /^/ }, ({ path: url, importer, namespace, kind }) => {
        if (kind !== 'import-rule') return { path: url, external: true }
        return { path: (namespace === 'asset' ? store.urls.target(url, importer)! : members[Number(url)]!).path, namespace: 'asset' }
      })
      onLoad({ filter: /^/, namespace: 'asset' }, ({ path }) => ({ contents: textOf(path), loader: 'css' }))
    }
  }
  const contents = members.map((_, index) => `@import "${index}";`).join('')
  const { outputFiles } = await build({
    stdin: { contents, loader: 'css' }, outfile: 'out.css', bundle: true, minify: true, sourcemap: 'external', write: false, logLevel: 'silent', plugins: [plugin]
  }).catch((error: unknown) => {
    throw buildError(error, file => new Source(file.replace(/^asset:/, ''), textOf(file.replace(/^asset:/, ''))))
  })
  const output = (extension: string): string => outputFiles.find(({ path }) => posix.extname(path) === extension)!.text
  const parsed = JSON.parse(output('.map')) as { sources: string[] }
  parsed.sources = parsed.sources.map(source => store.urls.plain(decodeURI(source).replace(/^asset:/, '')))
  const map = store.add(heldFile(`${name}.css.map`, JSON.stringify(parsed)))
  return store.add(heldFile(`${name}.css`, `${output('.css')}/*# sourceMappingURL=${store.urls.hashed(map)} */\n`))
}

/** Whether a sheet can be joined with others and keep its place in the cascade: all that it imports must be at hand. */
export function canJoinSheet (store: Store, path: string, theme: Theme, above: string[] = []): boolean {
  const sheet = store.sheet(path, theme)
  if (sheet === undefined || above.includes(path) || /@namespace\b/i.test(sheet.text)) return false
  return sheet.references.every(({ url, isImport }) => {
    const target = store.urls.target(url, path)
    return !isImport || (target !== undefined && canJoinSheet(store, target.path, theme, [...above, path]))
  })
}
