// Makes our own scripts: the loader of fragments with its part for Turbo, and the one that orders Alpine's start.
import { dirname } from 'node:path'
import { Source } from '../../template/parse/source.js'
import { buildError, loadEsbuild } from '../esbuild.js'
import { heldFile, integrityOf, readBytes, type AssetFile } from '../file.js'
import type { FileOptions } from '../options.js'
import type { Store } from '../store.js'
import { browserCode } from './plugins.js'

/** Names that only our scripts read, among them those that the loader shares. Each build shortens them alike. */
const OWN_NAMES = [
  'extract', 'fragmentOf', 'holdAlpine', 'moveInstances', 'declaredSheets', 'namesOf', 'copy',
  'isVisit', 'tags', 'html', 'run'
]
const SHORT_NAMES = Object.fromEntries(OWN_NAMES.map((name, index) => [name, (10 + index).toString(36)]))

/** The store is given the part for Turbo, which the loader fetches if it meets Turbo. */
export async function buildLoader (store: Store, options: FileOptions): Promise<AssetFile> {
  const turbo = heldFile('_turbo.js', await bundle('turbo/index'))
  store.addLasting(turbo)

  const integrity = options.integrity === true ? integrityOf(turbo) : undefined
  const code = await bundle('loader', {
    TURBO_SCRIPT: JSON.stringify({ src: store.urls.hashed(turbo), integrity }),
    WITH_EVENTS: String(options.serverEvents === true)
  })
  return heldFile('_loader.js', code)
}

let alpineCode: string | undefined

/** The code is read once, but each context needs a file of its own, since a file's tag is kept with its URL. */
export function alpineScript (): AssetFile {
  alpineCode ??= readAlpineCode()
  return heldFile('_client/_alpine.js', alpineCode)
}

/** Each app has this script, so it is made without esbuild. */
function readAlpineCode (): string {
  const lines = readBytes(browserCode('alpine')).toString().split('\n').map(line => line.trim())
  const code = lines.filter(line => !/^(?:\/\/|\/\*\*|export |$)/.test(line))
  return `{\n${code.join('\n')}\n}`
}

export async function bundle (name: string, define: Record<string, string> = {}): Promise<string> {
  const { build } = await loadEsbuild()

  try {
    const { outputFiles } = await build({
      entryPoints: [browserCode(name)],
      // The process may have left the folder that it started in, and that may be gone.
      absWorkingDir: dirname(browserCode(name)),
      bundle: true,
      minify: true,
      format: 'iife',
      target: 'es2022',
      define,
      mangleProps: new RegExp(`^(?:${OWN_NAMES.join('|')})$`),
      mangleCache: SHORT_NAMES,
      tsconfigRaw: {},
      write: false,
      logLevel: 'silent'
    })
    return outputFiles[0]!.text
  } catch (error) {
    throw buildError(error, file => new Source(file, ''))
  }
}
