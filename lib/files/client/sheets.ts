// Makes a sheet ready for esbuild. The code for Tailwind and for scoped sheets is loaded only when a sheet needs it.
import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { OnResolveResult } from 'esbuild'
import { realPath } from '../../support/paths.js'
import type { Watch } from '../../template/load/watch.js'
import type { Source } from '../../template/parse/source.js'
import { withUrlFunctions } from '../css.js'
import { findReferences } from '../sheet-urls.js'
import { isElsewhere } from '../urls.js'
import type { ClientFiles } from './find.js'
import type { TailwindSheet } from './tailwind/sheet.js'

const TAILWIND_IMPORT = /^tailwindcss(?:\/|$)/
/** `@apply --name` is a mixin of an old draft of CSS, which some libraries still have. */
const TAILWIND_RULE = /@(?:reference|apply(?!\s+--)|theme|utility|variant|custom-variant)(?![\w-])/
const COMMENT_OR_STRING = /\/\*[^]*?\*\/|\\[^]|"[^"\n]*"|'[^'\n]*'/g

export class SheetCompiler {
  /** The sheets that Tailwind has built, by real path. */
  readonly #tailwind = new Map<string, TailwindSheet>()

  constructor (private readonly files: ClientFiles, private readonly production: boolean) {}

  /** `watch` learns of all else that the result depends on. */
  async compile (source: Source, location: string, watch: Watch, isScoped: boolean): Promise<string> {
    // It is scoped once its imports are in it. By then its lines are no longer known.
    if (isScoped) (await import('./scoped/sheet.js')).verifySheet(source)

    let css = source.text
    if (needsTailwind(css, location, watch, new Set())) css = await this.#withTailwind(source, location, watch)
    else this.#tailwind.delete(location)

    // esbuild takes a string in `image-set()` for no URL.
    return /image-set\(/i.test(css) ? withUrlFunctions(css, ({ isImport }) => !isImport) : css
  }

  /** Templates may have changed since Tailwind's classes were looked for. */
  forgetClasses (): void {
    for (const sheet of this.#tailwind.values()) sheet.forgetClasses()
  }

  /** What esbuild is told of a `url()` in this sheet that names no file. */
  unresolved (url: string, location: string): OnResolveResult {
    const sheet = this.#tailwind.get(location)
    if (sheet === undefined) return { errors: [{ text: `Could not resolve ${JSON.stringify(url)}` }] }

    // Otherwise it comes from a class, and no word in a template is to break the whole site's sheet.
    sheet.refuseIfWritten(url)
    return { path: url, external: true }
  }

  async #withTailwind (source: Source, location: string, watch: Watch): Promise<string> {
    const { TailwindSheet } = await import('./tailwind/sheet.js')

    let sheet = this.#tailwind.get(location)
    if (sheet === undefined || !sheet.isMadeFrom(source)) {
      sheet = new TailwindSheet(source, location, this.files, this.production)
      this.#tailwind.set(location, sheet)
    }
    return sheet.build(watch)
  }
}

/** The sheets that it imports count, since Tailwind must see the theme in one and the utilities in another at once. */
function needsTailwind (text: string, location: string, watch: Watch, seen: Set<string>): boolean {
  if (TAILWIND_RULE.test(text) && TAILWIND_RULE.test(text.replace(COMMENT_OR_STRING, ' '))) return true
  if (!text.includes('@import') || seen.has(location)) return false
  seen.add(location)

  return findReferences(text).some(({ url, isImport }) => {
    if (!isImport || isElsewhere(url) || url.startsWith('/')) return false
    if (TAILWIND_IMPORT.test(url)) return true

    const imported = realPath(resolve(dirname(location), url))
    watch.file(imported)
    return needsTailwind(textOf(imported), imported, watch, seen)
  })
}

/** Empty for what is no file. It may be the name of a package, and else the build reports it. */
function textOf (location: string): string {
  try {
    return readFileSync(location, 'utf8')
  } catch {
    return ''
  }
}
