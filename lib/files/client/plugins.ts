// The esbuild plugins for client code: one makes the entry points, and one reads the app's files.
import { basename, dirname, relative, sep } from 'node:path'
import type { OnLoadResult, OnResolveArgs, OnResolveResult, Plugin, PluginBuild } from 'esbuild'
import { getOrMake } from '../../support/maps.js'
import { ownPath } from '../../support/own-files.js'
import { decode } from '../../template/load/decode.js'
import type { Watch } from '../../template/load/watch.js'
import { Source } from '../../template/parse/source.js'
import { decodeSheet } from '../css.js'
import { diskFile, readBytes, type AssetFile } from '../file.js'
import { isElsewhere, splitUrl, type Urls } from '../urls.js'
import { CLIENT_FOLDER, isScript, publicName, type ClientFile } from './find.js'

const CODE = /\.(?:[cm]?[jt]s|[jt]sx|json|css|txt)$/i
const MEDIA = /\.(?:avif|gif|ico|jpe?g|png|svg|webp|eot|otf|ttf|woff2?|mp3|mp4|ogg|wav|webm|wasm|pdf)$/i

/** The path of one of our compiled browser modules. */
export function browserCode (name: string): string {
  return ownPath(`browser/${name}.js`)
}

/** An entry is named by its index, since esbuild would read `*` in a path as a pattern. So is its output. */
export function entryPoint (file: ClientFile, index: number): { in: string, out: string } {
  const kind = isScript(file) ? 'start' : 'sheet'
  return { in: `${kind}:${index}`, out: `${index}` }
}

/** The entry of a script is a module of ours, which hands the script's default export to the instance starter. */
export function startPlugin (entries: readonly ClientFile[], root: string): Plugin {
  const locationOf = (index: string): string => entries[Number(index)]!.location

  return {
    name: 'start',
    setup ({ onResolve, onLoad }) {
      onResolve({ filter: /^sheet:\d+$/ }, ({ path }) => {
        return { path: locationOf(path.slice('sheet:'.length)) }
      })

      onResolve({ filter: /^start:\d+$/ }, ({ path }) => {
        return { path: path.slice('start:'.length), namespace: 'start' }
      })

      // A package.json with `"sideEffects": false` must not drop a script that exports nothing.
      onResolve({ filter: /^script$/, namespace: 'start' }, ({ importer }) => {
        return { path: locationOf(importer), sideEffects: true }
      })

      // Our own code has no path in the build, so no hash depends on where this package is installed.
      onResolve({ filter: /^\.\/\w+\.js$/, namespace: 'start' }, ({ path }) => {
        return { path: basename(path, '.js'), namespace: 'start' }
      })

      onLoad({ filter: /^/, namespace: 'start' }, ({ path }) => {
        const entry = entries[Number(path)]
        if (entry === undefined) return { contents: readBrowserCode(path) }

        return { contents: startModule(entry), resolveDir: root }
      })
    }
  }
}

function startModule ({ attribute }: ClientFile): string {
  return [
    'import { register } from "./instances.js"',
    'import * as script from "script"',
    `register(${JSON.stringify(attribute)}, { ...script })`
  ].join('\n')
}

function readBrowserCode (name: string): string {
  const code = readBytes(browserCode(name)).toString()
  return code.replace(/^\/\/# sourceMappingURL=.*/m, '')
}

/** Reads code as templates are read, and gives images and fonts their URLs without holding their bytes. */
export class FileLoader {
  /** The images and fonts that were imported, by real path. */
  readonly media = new Map<string, AssetFile>()
  /** The code that was read, by real path, for errors to quote. */
  readonly sources = new Map<string, Source>()

  constructor (private readonly urls: Urls, private readonly root: string, private readonly watch: Watch) {}

  plugin (): Plugin {
    return {
      name: 'files',
      setup: build => {
        build.onResolve({ filter: /^/, namespace: 'file' }, args => this.#resolveInSheet(build, args))
        build.onLoad({ filter: /^/, namespace: 'file' }, ({ path }) => this.#load(path))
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
    if (found.errors.length > 0) return { errors: [{ text: `Could not resolve ${JSON.stringify(url)}` }] }

    return { path: this.#mediaUrl(found.path, suffix), external: true }
  }

  #load (location: string): OnLoadResult | undefined {
    if (MEDIA.test(location)) return { contents: `export default ${JSON.stringify(this.#mediaUrl(location))}` }
    if (!CODE.test(location)) return undefined

    // A package's files are not edited, and there can be thousands.
    const parts = relative(this.root, location).split(sep)
    if (parts.includes('node_modules')) return undefined

    this.watch.file(location)
    const name = parts.join('/')
    const bytes = readBytes(location)
    const contents = /\.css$/i.test(location) ? decodeSheet(bytes, name) : decode(bytes, name)

    this.sources.set(location, new Source(name, contents, location))
    return { contents, loader: 'default' }
  }

  #mediaUrl (location: string, suffix?: string): string {
    this.watch.file(location)

    const path = `${CLIENT_FOLDER}/${publicName(basename(location))}`
    const file = getOrMake(this.media, location, () => diskFile(path, location))
    return this.urls.hashed(file, suffix)
  }
}
