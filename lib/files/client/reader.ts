// Runs esbuild and reads the app's files for it: code as templates are read, and media without holding their bytes.
import { basename, dirname, extname, relative, resolve, sep } from 'node:path'
import type {
  BuildOptions, Message, Metafile, OnLoadResult, OnResolveArgs, OnResolveResult, Plugin, PluginBuild
} from 'esbuild'
import { fault } from '../../support/errors.js'
import { getOrMake } from '../../support/maps.js'
import { decode } from '../../template/load/decode.js'
import { Watch } from '../../template/load/watch.js'
import { Source } from '../../template/parse/source.js'
import { decodeSheet } from '../css.js'
import { buildError, loadEsbuild } from '../esbuild.js'
import { diskFile, heldFile, readBytes, type AssetFile } from '../file.js'
import { isElsewhere, splitUrl, type Urls } from '../urls.js'
import { CLIENT_FOLDER, publicName, type ClientFile } from './find.js'
import { mayHaveUrls, withHashedUrls, type UrlHost, type WorkerFormat } from './script-urls.js'
import type { SheetCompiler } from './sheets.js'

export interface ReaderOptions {
  readonly urls: Urls
  readonly production: boolean
  /** A real path. Errors name files from here. */
  readonly root: string
  readonly sheets: SheetCompiler
}

export interface Compiled {
  /** By the name of the output. */
  readonly texts: ReadonlyMap<string, string>
  readonly metafile: Metafile
}

const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx)$/i
const SHEET = /\.css$/i
const DATA = /\.(?:json|txt)$/i
const MEDIA = /\.(?:avif|gif|ico|jpe?g|png|svg|webp|eot|otf|ttf|woff2?|mp3|mp4|ogg|wav|webm|wasm|pdf)$/i

export class FileReader {
  /** The images, fonts and workers that were named. */
  readonly media = new Map<string, AssetFile>()
  readonly warnings: string[] = []
  /** The code that was read, by real path, for errors to quote. */
  readonly #sources = new Map<string, Source>()
  /** For each file that was read, by real path: all that its text for esbuild depends on. */
  readonly #watches = new Map<string, Watch>()
  readonly #scopedSheets: ReadonlySet<string>

  constructor (readonly options: ReaderOptions, entries: readonly ClientFile[]) {
    this.#scopedSheets = new Set(entries.filter(({ scope }) => scope !== undefined).map(({ location }) => location))
  }

  /** Those of the files at these real paths, or of all that were read. */
  watches (locations = [...this.#watches.keys()]): Watch[] {
    return locations.flatMap(location => this.#watches.get(location) ?? [])
  }

  /** `workers` are the real paths of the workers that are being built, the innermost last. */
  async build (own: BuildOptions, workers: readonly string[] = []): Promise<Compiled> {
    const { production, root } = this.options
    const { build } = await loadEsbuild()

    try {
      const { outputFiles, metafile, warnings } = await build({
        ...own,
        absWorkingDir: root,
        outdir: 'out',
        bundle: true,
        target: 'es2022',
        minify: production,
        sourcemap: production ? false : 'inline',
        sourceRoot: 'source:///views/out/',
        metafile: true,
        write: false,
        logLevel: 'silent',
        plugins: [...own.plugins ?? [], this.#plugin(workers)]
      })

      this.warnings.push(...warnings.flatMap(describeWarning))
      return { texts: new Map(outputFiles.map(({ path, text }) => [basename(path), text])), metafile }
    } catch (error) {
      throw buildError(error, file => this.#sources.get(resolve(root, file)) ?? new Source(file, ''))
    }
  }

  #plugin (workers: readonly string[]): Plugin {
    return {
      name: 'files',
      setup: build => {
        build.onResolve({ filter: /^/, namespace: 'file' }, args => this.#resolveInSheet(build, args))
        build.onLoad({ filter: /^/, namespace: 'file' }, ({ path }) => this.#load(build, path, workers))
      }
    }
  }

  /** Undefined leaves the import to esbuild. */
  async #resolveInSheet (build: PluginBuild, args: OnResolveArgs): Promise<OnResolveResult | undefined> {
    const { path: url, kind, importer } = args
    if (kind !== 'url-token' && kind !== 'import-rule') return undefined
    if (isElsewhere(url) || url.startsWith('/')) return { path: url, external: true }
    if (kind === 'import-rule') return undefined

    const { path, suffix } = splitUrl(url)
    const found = await build.resolve(path, { kind, resolveDir: dirname(importer) })
    if (found.errors.length === 0) return { path: this.#mediaUrl(found.path, importer, suffix), external: true }

    this.#watchOf(importer).file(resolve(dirname(importer), path))
    return this.options.sheets.unresolved(url, importer)
  }

  async #load (build: PluginBuild, location: string, workers: readonly string[]): Promise<OnLoadResult | undefined> {
    if (MEDIA.test(location)) {
      return { contents: `export default ${JSON.stringify(this.#mediaUrl(location, location))}` }
    }

    const isSheet = SHEET.test(location)
    const isScript = SCRIPT.test(location)
    if (!isSheet && !isScript && !DATA.test(location)) return undefined

    const source = this.#read(location)
    let contents = source.text

    if (isSheet) {
      const isScoped = this.#scopedSheets.has(location)
      contents = await this.options.sheets.compile(source, location, this.#watchOf(location), isScoped)
    } else if (isScript && mayHaveUrls(contents)) {
      contents = await withHashedUrls(source, location, this.#urlHost(build, location, workers))
    }

    const isLeftToEsbuild = this.#isInstalled(location) && contents === source.text
    return isLeftToEsbuild ? undefined : { contents, loader: 'default' }
  }

  #read (location: string): Source {
    const name = relative(this.options.root, location).replaceAll(sep, '/')

    // A package's files are not edited, and there can be thousands. Nor is their encoding the app's to put right.
    const isInstalled = this.#isInstalled(location)
    if (!isInstalled) this.#watchOf(location).file(location)

    const bytes = readBytes(location)
    const decodeOwn = SHEET.test(location) ? decodeSheet : decode
    const source = new Source(name, isInstalled ? bytes.toString() : decodeOwn(bytes, name), location)

    this.#sources.set(location, source)
    return source
  }

  #isInstalled (location: string): boolean {
    return relative(this.options.root, location).split(sep).includes('node_modules')
  }

  #watchOf (location: string): Watch {
    return getOrMake(this.#watches, location, () => new Watch(!this.options.production))
  }

  #mediaUrl (location: string, importer: string, suffix?: string): string {
    this.#watchOf(importer).file(location)

    const path = `${CLIENT_FOLDER}/${publicName(basename(location))}`
    const file = getOrMake(this.media, location, () => diskFile(path, location))
    return this.options.urls.hashed(file, suffix)
  }

  #urlHost (build: PluginBuild, importer: string, workers: readonly string[]): UrlHost {
    const asImport = { kind: 'import-statement', resolveDir: dirname(importer) } as const

    return {
      isInstalled: this.#isInstalled(importer),
      watch: this.#watchOf(importer),
      warn: message => this.warnings.push(message),
      resolve: async path => (await build.resolve(path, asImport)).path,
      fileUrl: (location, suffix) => this.#mediaUrl(location, importer, suffix),
      workerUrl: (location, suffix, format) => this.#workerUrl(location, suffix, format, workers)
    }
  }

  /** A worker is one file, since a classic one cannot import. Browsers start it only from the page's own origin. */
  async #workerUrl (location: string, suffix: string, format: WorkerFormat, outer: readonly string[]): Promise<string> {
    // In a worker, the empty URL is its own.
    if (location === outer.at(-1)) return suffix
    if (outer.includes(location)) {
      const problem = 'These workers start each other, so neither can hold the hash of the other.'
      throw fault('FST_TH_ASSET_BUILD', problem, 'Start both from the page, or send one the URL in a message.')
    }

    const entry: Plugin = {
      name: 'worker',
      setup: ({ onResolve }) => onResolve({ filter: /^worker:$/ }, () => ({ path: location }))
    }
    const { texts } = await this.build({
      entryPoints: [{ in: 'worker:', out: 'worker' }],
      format,
      define: { 'import.meta.url': 'self.location.href' },
      plugins: [entry]
    }, [...outer, location])

    const stem = publicName(basename(location, extname(location)))
    const file = heldFile(`${CLIENT_FOLDER}/${stem}.js`, texts.get('worker.js')!)
    this.media.set(`${format} ${location}`, file)
    return this.options.urls.withoutOrigin().hashed(file, suffix)
  }
}

function describeWarning ({ location, text }: Message): string[] {
  if (location === null) return []
  return [`${location.file}:${location.line}:${location.column + 1}: ${text}`]
}
