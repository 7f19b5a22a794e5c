// One run of esbuild on client files. Scripts must come in the same run to share what they import.
import { basename, extname, resolve } from 'node:path'
import type { Metafile } from 'esbuild'
import type { Watch } from '../../template/load/watch.js'
import { parseSheet, type Sheet } from '../css.js'
import type { AssetFile } from '../file.js'
import { CLIENT_FOLDER, isScript, type ClientFile } from './find.js'
import { importedSheets } from './imported.js'
import { linkModules, PUBLIC_PATH } from './link.js'
import { entryPoint, startPlugin } from './plugins.js'
import type { FileReader } from './reader.js'

export interface BuiltSheet {
  /** The real path of the file that it was built from. */
  readonly location: string
  readonly path: string
  /** Its URLs into `assets.root` are still as written, since they differ from theme to theme. */
  readonly sheet: Sheet
}

/** What became of one client file. A script that imports CSS has sheets too. */
export interface Built {
  readonly script: AssetFile | undefined
  /** The shared modules that the script imports, directly or not. */
  readonly imports: readonly AssetFile[]
  readonly sheets: readonly BuiltSheet[]
}

/** What a run made of one file, with all that it takes to use that again in the next build. */
export interface Output {
  readonly built: Built
  /** All modules of the run, and the images, fonts and workers that it met. */
  readonly files: readonly AssetFile[]
  /** The real paths of the sheets that a script imports. */
  readonly importedSheets: readonly string[]
  /** They notice a change in what it was made from. */
  readonly watches: readonly Watch[]
}

export async function buildFiles (
  entries: readonly ClientFile[],
  reader: FileReader
): Promise<Map<ClientFile, Output>> {
  const { urls, root } = reader.options

  // By the name of the output: `0.js` and `0.css` for the first entry, `chunk-HASH.js` for shared code.
  const { texts, metafile } = await reader.build({
    entryPoints: entries.map(entryPoint),
    publicPath: PUBLIC_PATH,
    chunkNames: 'chunk-[hash]',
    splitting: true,
    format: 'esm',
    plugins: [startPlugin(entries, root)]
  })

  const scripts = new Map([...texts].filter(([output]) => output.endsWith('.js')))
  const modules = linkModules(scripts, output => modulePath(output, entries), urls)
  const files = [...modules.values(), ...reader.media.values()]
  const allWatches = reader.watches()

  const outputs = new Map<ClientFile, Output>()
  for (const [index, entry] of entries.entries()) {
    const built = {
      script: modules.get(`${index}.js`),
      imports: importsOf(`${index}.js`, metafile).map(output => modules.get(output)!),
      sheets: await ownSheets(entry, texts.get(`${index}.css`))
    }

    // A page must not mix the scripts of two runs, which share no import. So any change ends them all.
    const watches = isScript(entry) ? allWatches : reader.watches(inputsOf(`${index}.css`, metafile, root))
    outputs.set(entry, { built, files, watches, importedSheets: importedSheets(`start:${index}`, metafile, root) })
  }
  return outputs
}

/** The one sheet that esbuild made of an entry, or none. */
async function ownSheets (entry: ClientFile, css: string | undefined): Promise<BuiltSheet[]> {
  if (!css) return []

  const { location, name, scope } = entry
  const text = scope === undefined ? css : (await import('./scoped/sheet.js')).scopeSheet(css, scope, `${name}.css`)

  const ending = isScript(entry) ? '.client.css' : '.css'
  return [{ location, path: `${CLIENT_FOLDER}/${name}${ending}`, sheet: parseSheet(text) }]
}

/** The real paths of the files that a sheet was made from, those that added nothing too. */
function inputsOf (output: string, { inputs, outputs }: Metafile, root: string): string[] {
  const found = new Set([outputs[`out/${output}`]!.entryPoint!])

  for (const importer of found) {
    for (const { path, external } of inputs[importer]?.imports ?? []) {
      if (!external) found.add(path)
    }
  }

  // The name keeps the `?` or `#` part of an import, and a file's own name may have one too.
  return [...found].flatMap(name => [name, name.replace(/[?#][^/]*$/, '')]).map(name => resolve(root, name))
}

function modulePath (output: string, entries: readonly ClientFile[]): string {
  const name = entries[parseInt(output)]?.name ?? 'chunk'
  return `${CLIENT_FOLDER}/${name}${extname(output)}`
}

/** The outputs that load with this one. What it imports with `import()` is not among them. */
function importsOf (output: string, { outputs }: Metafile): string[] {
  const found = new Set([output])

  for (const importer of found) {
    const imports = outputs[`out/${importer}`]?.imports ?? []
    for (const { path, kind, external } of imports) {
      if (kind === 'import-statement' && !external) found.add(basename(path))
    }
  }

  found.delete(output)
  return [...found]
}
