// Builds client files with esbuild, all in one go so that they share what they import.
import { basename, extname, resolve } from 'node:path'
import type { Message, Metafile } from 'esbuild'
import { realPath } from '../../support/paths.js'
import type { Watch } from '../../template/load/watch.js'
import { Source } from '../../template/parse/source.js'
import { parseSheet, type Sheet } from '../css.js'
import { buildError, loadEsbuild } from '../esbuild.js'
import type { AssetFile } from '../file.js'
import type { Urls } from '../urls.js'
import { CLIENT_FOLDER, isScript, publicName, type ClientFile } from './find.js'
import { commonSheets } from './imported.js'
import { linkModules, PUBLIC_PATH } from './link.js'
import { entryPoint, FileLoader, startPlugin } from './plugins.js'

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

export interface Build {
  readonly outputs: ReadonlyMap<ClientFile, Built>
  /** All modules, and the images and fonts that were imported. */
  readonly files: readonly AssetFile[]
  readonly warnings: readonly string[]
}

export interface BuildOptions {
  urls: Urls
  production: boolean
  /** Errors name files from here. */
  root: string
  watch: Watch
}

/** What esbuild made. */
interface Compiled {
  /** By the name of the output: `0.js` and `0.css` for the first entry, `chunk-HASH.js` for shared code. */
  readonly texts: ReadonlyMap<string, string>
  readonly metafile: Metafile
  readonly media: readonly AssetFile[]
  readonly warnings: readonly string[]
}

export async function buildClient (entries: readonly ClientFile[], options: BuildOptions): Promise<Build> {
  if (entries.length === 0) return { outputs: new Map(), files: [], warnings: [] }

  const root = realPath(options.root)
  const { texts, metafile, media, warnings } = await compile(entries, { ...options, root })

  const scripts = new Map([...texts].filter(([output]) => output.endsWith('.js')))
  const modules = linkModules(scripts, output => modulePath(output, entries), options.urls)
  const sheetsApart = await buildApart(commonSheets(entries, metafile, root), entries, options)

  const outputs = new Map<ClientFile, Built>()
  for (const [index, entry] of entries.entries()) {
    outputs.set(entry, {
      script: modules.get(`${index}.js`),
      imports: importsOf(`${index}.js`, metafile).map(output => modules.get(output)!),
      sheets: sheetsApart.get(entry) ?? ownSheets(entry, texts.get(`${index}.css`))
    })
  }

  return { outputs, files: [...modules.values(), ...media], warnings }
}

async function compile (entries: readonly ClientFile[], options: BuildOptions): Promise<Compiled> {
  const { urls, production, root, watch } = options
  const { build } = await loadEsbuild()
  const loader = new FileLoader(urls, root, watch)

  try {
    const { outputFiles, metafile, warnings } = await build({
      entryPoints: entries.map(entryPoint),
      absWorkingDir: root,
      outdir: 'out',
      publicPath: PUBLIC_PATH,
      chunkNames: 'chunk-[hash]',
      bundle: true,
      splitting: true,
      format: 'esm',
      target: 'es2022',
      minify: production,
      sourcemap: production ? false : 'inline',
      sourceRoot: 'source:///views/out/',
      metafile: true,
      write: false,
      logLevel: 'silent',
      plugins: [startPlugin(entries, root), loader.plugin()]
    })

    return {
      texts: new Map(outputFiles.map(({ path, text }) => [basename(path), text])),
      metafile,
      media: [...loader.media.values()],
      warnings: warnings.flatMap(describeWarning)
    }
  } catch (error) {
    throw buildError(error, file => loader.sources.get(resolve(root, file)) ?? new Source(file, ''))
  }
}

/** Builds each sheet that scripts have in common as a file of its own. Gives each of those scripts its sheets. */
async function buildApart (
  common: ReadonlyMap<ClientFile, string[]>,
  entries: readonly ClientFile[],
  options: BuildOptions
): Promise<Map<ClientFile, BuiltSheet[]>> {
  const locations = new Set([...common.values()].flat())
  const files = [...locations].map(location => {
    return entries.find(entry => entry.location === location) ?? importedFile(location)
  })

  const { outputs } = await buildClient(files, options)
  const byLocation = new Map([...outputs].map(([file, built]) => [file.location, built.sheets]))

  const byScript = new Map<ClientFile, BuiltSheet[]>()
  for (const [script, imported] of common) {
    byScript.set(script, imported.flatMap(location => byLocation.get(location) ?? []))
  }
  return byScript
}

function importedFile (location: string): ClientFile {
  const stem = basename(location, extname(location))
  return { location, name: `_imported/${publicName(stem)}`, attribute: undefined }
}

/** The one sheet that esbuild made of an entry, or none. */
function ownSheets (entry: ClientFile, css: string | undefined): BuiltSheet[] {
  if (!css) return []

  const ending = isScript(entry) ? '.client.css' : '.css'
  const path = `${CLIENT_FOLDER}/${entry.name}${ending}`
  return [{ location: entry.location, path, sheet: parseSheet(css) }]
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

function describeWarning ({ location, text }: Message): string[] {
  if (location === null) return []
  return [`${location.file}:${location.line}:${location.column + 1}: ${text}`]
}
