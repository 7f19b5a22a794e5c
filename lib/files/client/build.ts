// Builds client files with esbuild, all in one go so that they share what they import.
import { basename, dirname, extname, relative, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Plugin } from 'esbuild'
import { realPath } from '../../support/paths.js'
import { decode } from '../../template/load/decode.js'
import type { Watch } from '../../template/load/watch.js'
import { Source } from '../../template/parse/source.js'
import { decodeSheet, parseSheet, type Sheet } from '../css.js'
import { buildError, loadEsbuild } from '../esbuild.js'
import { diskFile, readBytes, type AssetFile } from '../file.js'
import { isElsewhere, splitUrl, type Urls } from '../urls.js'
import type { ClientFile } from './find.js'
import { commonSheets } from './imported.js'
import { linkModules, PUBLIC_PATH } from './link.js'

/** The folder below the prefix in which all built client code is served. */
export const CLIENT_FOLDER = '_client'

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

const CODE = /\.(?:[cm]?[jt]s|[jt]sx|json|css|txt)$/i
const MEDIA = /\.(?:avif|gif|ico|jpe?g|png|svg|webp|eot|otf|ttf|woff2?|mp3|mp4|ogg|wav|webm|wasm|pdf)$/i

export function browserCode (name: string): string {
  return fileURLToPath(new URL(`../../browser/${name}.js`, import.meta.url))
}

export async function buildClient (entries: readonly ClientFile[], options: BuildOptions): Promise<Build> {
  if (entries.length === 0) return { outputs: new Map(), files: [], warnings: [] }
  const { urls, production } = options
  const root = realPath(options.root)
  const media = new Map<string, AssetFile>()
  const sources = new Map<string, Source>()
  const { build } = await loadEsbuild()
  const { outputFiles, metafile, warnings } = await build({
    entryPoints: entries.map(({ attribute }, index) => ({ in: `${attribute === undefined ? 'sheet' : 'start'}:${index}`, out: `${index}` })),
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
    plugins: [startPlugin(entries, root), filePlugin({ ...options, root }, media, sources)]
  }).catch((error: unknown) => {
    throw buildError(error, file => sources.get(resolve(root, file)) ?? new Source(file, ''))
  })

  const texts = new Map(outputFiles.map(({ path, text }) => [basename(path), text]))
  const nameOf = (output: string): string => `${CLIENT_FOLDER}/${entries[parseInt(output)]?.name ?? 'chunk'}${extname(output)}`
  const modules = linkModules(new Map([...texts].filter(([output]) => output.endsWith('.js'))), nameOf, urls)
  const importsOf = (output: string): AssetFile[] => {
    const found = new Set([output])
    for (const from of found) {
      for (const { path, kind, external } of metafile.outputs[`out/${from}`]?.imports ?? []) if (kind === 'import-statement' && !external) found.add(basename(path))
    }
    return [...found].slice(1).map(name => modules.get(name)!)
  }
  const common = commonSheets(entries, metafile, root)
  const fileAt = (location: string): ClientFile => entries.find(entry => entry.location === location) ?? importedFile(location)
  const sheetFiles = new Map([...common.values()].flat().map(location => [location, fileAt(location)]))
  const apart = await buildClient([...sheetFiles.values()], options)
  const sheetsOf = (entry: ClientFile, css: string | undefined): BuiltSheet[] => {
    const path = `${CLIENT_FOLDER}/${entry.name}${entry.attribute === undefined ? '' : '.client'}.css`
    const imported = common.get(entry)?.flatMap(location => apart.outputs.get(sheetFiles.get(location)!)!.sheets)
    return imported ?? (css ? [{ location: entry.location, path, sheet: parseSheet(css) }] : [])
  }
  return {
    outputs: new Map(entries.map((entry, index) =>
      [entry, { script: modules.get(`${index}.js`), imports: importsOf(`${index}.js`), sheets: sheetsOf(entry, texts.get(`${index}.css`)) }])),
    files: [...modules.values(), ...media.values()],
    warnings: warnings.flatMap(({ location, text }) => location === null ? [] : `${location.file}:${location.line}:${location.column + 1}: ${text}`)
  }
}

function importedFile (location: string): ClientFile {
  return { location, name: `_imported/${basename(location, extname(location)).normalize().replace(/^\./, '_')}`, attribute: undefined }
}

/** The entry of a script is a module of ours, which hands the script's default export to the instance starter. */
function startPlugin (entries: readonly ClientFile[], root: string): Plugin {
  return {
    name: 'start',
    setup ({ onResolve, onLoad }) {
      // In the path of an entry, esbuild would read `*` as a pattern.
      onResolve({ filter: /^sheet:\d+$/ }, ({ path }) => ({ path: entries[Number(path.slice('sheet:'.length))]!.location }))
      onResolve({ filter: /^start:\d+$/ }, ({ path }) => ({ path: path.slice('start:'.length), namespace: 'start' }))
      // A package.json with `"sideEffects": false` must not drop a script that exports nothing.
      onResolve({ filter: /^script$/, namespace: 'start' }, ({ importer }) => ({ path: entries[Number(importer)]!.location, sideEffects: true }))
      // It has no path in the build, so no hash depends on where this package is installed.
      onResolve({ filter: /^\.\/\w+\.js$/, namespace: 'start' }, ({ path }) => ({ path: basename(path, '.js'), namespace: 'start' }))
      onLoad({ filter: /^/, namespace: 'start' }, ({ path }) => {
        const entry = entries[Number(path)]
        if (entry === undefined) return { contents: readBytes(browserCode(path)).toString().replace(/^\/\/# sourceMappingURL=.*/m, '') }
        const lines = ['import { register } from "./instances.js"', 'import * as script from "script"', `register(${JSON.stringify(entry.attribute)}, { ...script })`]
        return { contents: lines.join('\n'), resolveDir: root }
      })
    }
  }
}

/** Reads code as templates are read, and gives images and fonts their URLs without holding their bytes. */
function filePlugin ({ urls, root, watch }: BuildOptions, media: Map<string, AssetFile>, sources: Map<string, Source>): Plugin {
  const urlOf = (location: string, suffix?: string): string => {
    watch.file(location)
    if (!media.has(location)) media.set(location, diskFile(`${CLIENT_FOLDER}/${basename(location).normalize().replace(/^\./, '_')}`, location))
    return urls.hashed(media.get(location)!, suffix)
  }
  return {
    name: 'files',
    setup ({ onResolve, onLoad, resolve: resolvePath }) {
      onResolve({ filter: /^/, namespace: 'file' }, async ({ path: url, kind, importer }) => {
        if (kind !== 'url-token' && kind !== 'import-rule') return undefined
        if (isElsewhere(url) || url.startsWith('/')) return { path: url, external: true }
        if (kind === 'import-rule') return undefined
        const { path, suffix } = splitUrl(url)
        const found = await resolvePath(path, { kind, resolveDir: dirname(importer) })
        return found.errors.length > 0 ? { errors: [{ text: `Could not resolve ${JSON.stringify(url)}` }] } : { path: urlOf(found.path, suffix), external: true }
      })
      onLoad({ filter: /^/, namespace: 'file' }, ({ path }) => {
        if (MEDIA.test(path)) return { contents: `export default ${JSON.stringify(urlOf(path))}` }
        // A package's files are not edited, and there can be thousands.
        if (!CODE.test(path) || relative(root, path).split(sep).includes('node_modules')) return undefined
        const name = relative(root, path).replaceAll(sep, '/')
        watch.file(path)
        const contents = (/\.css$/i.test(path) ? decodeSheet : decode)(readBytes(path), name)
        sources.set(path, new Source(name, contents, path))
        return { contents, loader: 'default' }
      })
    }
  }
}
