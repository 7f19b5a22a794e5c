// Gives each `new URL('./x', import.meta.url)` in a script the hashed URL of its file, which esbuild does not do.
import { dirname, extname, resolve } from 'node:path'
import type { Loader } from 'esbuild'
import { describeLocation, fault } from '../../support/errors.js'
import { isFile, realPath } from '../../support/paths.js'
import type { Watch } from '../../template/load/watch.js'
import { locate, type Source } from '../../template/parse/source.js'
import { loadEsbuild } from '../esbuild.js'
import { isElsewhere, splitUrl } from '../urls.js'

export type WorkerFormat = 'esm' | 'iife'

/** What the build does for the script that is being read. */
export interface UrlHost {
  /** The script is a package's, so the app cannot correct it. */
  readonly isInstalled: boolean
  readonly watch: Watch
  warn (message: string): void
  /** The real path of the file that an import of this path would give, or empty. */
  resolve (path: string): Promise<string>
  fileUrl (location: string, suffix: string): string
  workerUrl (location: string, suffix: string, format: WorkerFormat): Promise<string>
}

/** One `new URL(…)` in the text. */
interface Use {
  readonly url: string
  /** Of its two arguments. */
  readonly start: number
  readonly end: number
  /** For one that stands in `new Worker(…)`. */
  readonly worker: WorkerFormat | undefined
}

/** White space and comments. */
const GAP = String.raw`(?:\s|/\*(?:[^*]|\*(?!/))*\*/|//.*\n)*`
const WORKER = String.raw`\bnew\s+(?:\w+\.)?(?:Shared)?Worker\s*\(${GAP}`
/** A string with no escape and nothing computed in it. */
const PATH = String.raw`(?<quote>["'\x60])(?<url>(?:(?!\k<quote>|\$\{)[^\\\n])*)\k<quote>`
const ARGUMENTS = String.raw`(?<all>${PATH}${GAP},${GAP}import\.meta\.url)(?=${GAP}[,)])`
const NEW_URL = new RegExp(String.raw`(?<worker>${WORKER})?\bnew\s+URL\s*\(${GAP}${ARGUMENTS}`, 'dg')

/** What follows the URL of a module worker, up to its `type`. */
const MODULE_OPTION = /[^;{]*\{[^}]*\btype["']?\s*:\s*["'`]module/y
/** No browser can run these as they are. */
const NEEDS_BUILD = /\.(?:[cm]?ts|[jt]sx)$/i

export function mayHaveUrls (text: string): boolean {
  return text.includes('import.meta.url')
}

export async function withHashedUrls (source: Source, location: string, host: UrlHost): Promise<string> {
  const { text } = source
  const replacements = new Map<Use, string>()

  for (const use of await onlyInCode(text, usesIn(text), location)) {
    const at = source.location(source.positionOf(use.start))
    const replacement = await argumentsFor(use, location, host).catch(error => {
      throw locate(error, at)
    })

    if (replacement !== undefined) {
      replacements.set(use, replacement)
    } else if (!host.isInstalled) {
      if (use.worker !== undefined) throw locate(noWorker(use), at)
      host.warn(`${describeLocation(at)}: ${JSON.stringify(use.url)} is no file, so it gets no hash.`)
    }
  }

  return replaced(text, replacements)
}

/** Those whose URL is relative, and may be that of a file. */
function usesIn (text: string): Use[] {
  const uses = Array.from(text.matchAll(NEW_URL), ({ groups, indices }): Use => {
    const [start, end] = indices!.groups!.all!
    return { url: groups!.url!, start, end, worker: groups!.worker === undefined ? undefined : formatAt(text, end) }
  })
  return uses.filter(({ url }) => !isElsewhere(url) && !/^\/|(?:^|\/)\.{0,2}$/.test(url))
}

function formatAt (text: string, end: number): WorkerFormat {
  MODULE_OPTION.lastIndex = end
  return MODULE_OPTION.test(text) ? 'esm' : 'iife'
}

/** Leaves out those in comments and strings. Each gets a name as its argument, and esbuild says which are code. */
async function onlyInCode (text: string, uses: Use[], location: string): Promise<Use[]> {
  if (uses.length === 0) return uses

  const { transform } = await loadEsbuild()
  const named = replaced(text, new Map(uses.map((use, index) => [use, `__mayBeUrl[${index}]`])))

  try {
    const { code } = await transform(named, { loader: loaderOf(location), define: { __mayBeUrl: '__isUrl' } })
    return uses.filter((_, index) => code.includes(`__isUrl[${index}]`))
  } catch {
    // The build reports that, at its place in the file as it is written.
    return []
  }
}

function loaderOf (location: string): Loader {
  if (/\.tsx$/i.test(location)) return 'tsx'
  return /ts$/i.test(location) ? 'ts' : 'jsx'
}

/** The code of the two new arguments. Undefined if there is no such file. */
async function argumentsFor ({ url, worker }: Use, importer: string, host: UrlHost): Promise<string | undefined> {
  const { path, suffix } = splitUrl(url)
  const location = await findFile(path, importer, host)
  if (location === undefined) return undefined

  if (worker === undefined && !NEEDS_BUILD.test(location)) {
    return `${JSON.stringify(host.fileUrl(location, suffix))}, import.meta.url`
  }
  return `${JSON.stringify(await host.workerUrl(location, suffix, worker ?? 'iife'))}, self.location.href`
}

async function findFile (path: string, importer: string, host: UrlHost): Promise<string | undefined> {
  const beside = resolve(dirname(importer), path)
  host.watch.file(beside)
  if (isFile(beside)) return realPath(beside)

  // A package's file, or `./sum.js` for `sum.ts`. No ending is guessed: `./api` must not publish `api.ts`.
  const imported = extname(path) === '' ? '' : await host.resolve(path)
  return isFile(imported) ? imported : undefined
}

/** The line breaks stay, so that errors and source maps name the right lines. */
function replaced (text: string, replacements: ReadonlyMap<Use, string>): string {
  let result = ''
  let done = 0

  for (const [{ start, end }, code] of replacements) {
    const lineBreaks = text.slice(start, end).replace(/[^\n]/g, '')
    result += text.slice(done, start) + code + lineBreaks
    done = end
  }
  return result + text.slice(done)
}

function noWorker ({ url }: Use): Error {
  const problem = `The worker ${JSON.stringify(url)} is no file.`
  return fault('FST_TH_ASSET_BUILD', problem, 'Give its path from this script, with its ending.')
}
