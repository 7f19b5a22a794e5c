// One sheet that Tailwind builds. It is compiled once, and then only learns of new classes.
import { dirname, join, posix, relative, resolve, sep } from 'node:path'
import type { Scanner, SourceEntry } from '@tailwindcss/oxide'
import { holds, isFile } from '../../../support/paths.js'
import { Watch } from '../../../template/load/watch.js'
import { Source } from '../../../template/parse/source.js'
import { decodeSheet, parseSheet, rewriteSheet, withUrlFunctions } from '../../css.js'
import { readBytes } from '../../file.js'
import { findReferences } from '../../sheet-urls.js'
import { isElsewhere, splitUrl } from '../../urls.js'
import { isProject, type ClientFiles } from '../find.js'
import { findSheet, loadTailwind, type Tailwind } from './peers.js'
import { buildFault, errorAt, placed, placeOfAny, withoutComments } from './places.js'

type Compiler = Awaited<ReturnType<Tailwind['core']['compile']>>

interface Compiled {
  readonly tailwind: Tailwind
  readonly compiler: Compiler
  /** Undefined for a sheet that prints no utilities, such as one that only has `@apply`. */
  readonly scanner: Scanner | undefined
}

interface Imported {
  path: string
  base: string
  content: string
}

/** Tailwind's `Features.Utilities`, which it declares as a `const enum`. */
const UTILITIES = 16

const HAS_THEME = /@reference\b|@import\s+["']tailwindcss/
const DEFAULT_THEME = '\n@reference "tailwindcss";'

export class TailwindSheet {
  /** Notices a change in what the sheet imports, and a new template root. */
  readonly #watch: Watch
  /** The sheets that it imports, by real path, but for Tailwind's own. */
  readonly #imported = new Map<string, Source>()
  #compiled: Promise<Compiled> | undefined
  /** What the last search found. The request that notices a new class does not search again to build it. */
  #classes: string[] | undefined

  constructor (
    private readonly source: Source,
    private readonly location: string,
    private readonly files: ClientFiles,
    private readonly production: boolean
  ) {
    this.#watch = new Watch(!production)
  }

  isMadeFrom ({ text }: Source): boolean {
    return text === this.source.text && !this.#watch.changed()
  }

  /** Plain CSS. `watch` will notice when that would be another. */
  async build (watch: Watch): Promise<string> {
    watch.test('imports', () => this.#watch.changed())

    try {
      this.#compiled ??= this.#compile()
      const { tailwind, compiler, scanner } = await this.#compiled

      const classes = this.#classesIn(scanner)
      watch.test('classes', () => this.#classesIn(scanner).length !== classes.length)

      // As in Tailwind's own tools, this step adds prefixes and undoes nesting for the browsers that it supports.
      const css = compiler.build(classes)
      return this.production ? tailwind.node.optimize(css, { file: this.source.name }).code : css
    } catch (error) {
      this.#compiled = undefined
      throw placed(error, this.#sources())
    }
  }

  /** Throws if this URL, which names no file, is written in the sheet or in what that imports. */
  refuseIfWritten (url: string): void {
    // That of an imported sheet has got a path in front.
    const place = placeOfAny([url, posix.basename(url)], this.#sources())
    if (place !== undefined) throw errorAt(place, buildFault(`Could not resolve ${JSON.stringify(url)}`))
  }

  forgetClasses (): void {
    this.#classes = undefined
  }

  /** A scanner reads only the files that have changed, and gives all that it has ever found. */
  #classesIn (scanner: Scanner | undefined): string[] {
    this.#classes ??= scanner?.scan() ?? []
    return this.#classes
  }

  async #compile (): Promise<Compiled> {
    const tailwind = await loadTailwind()
    const base = dirname(this.location)
    const text = withRootImports(this.source.text)

    // It goes last, so that it moves no line, and the sheet's own `@theme` is still printed.
    const theme = await this.#hasTheme(tailwind, text, base, new Set()) ? '' : DEFAULT_THEME

    const compiler = await tailwind.core.compile(text + theme, {
      base,
      from: this.location,
      loadStylesheet: (name, folder) => this.#import(tailwind, name, folder),
      loadModule: (name, folder) => {
        this.#watch.file(resolve(folder, name))
        return tailwind.node.loadModule(name, folder, path => this.#watch.file(path))
      }
    })

    const hasUtilities = (compiler.features & UTILITIES) !== 0
    const scanner = hasUtilities ? new tailwind.oxide.Scanner({ sources: this.#searched(compiler) }) : undefined
    return { tailwind, compiler, scanner }
  }

  /** Whether a sheet imports Tailwind or has a `@reference`, itself or in what it imports. */
  async #hasTheme (tailwind: Tailwind, text: string, folder: string, seen: Set<string>): Promise<boolean> {
    if (HAS_THEME.test(withoutComments(text))) return true

    for (const { url, isImport, isString } of findReferences(text)) {
      if (!isImport || !isString || isElsewhere(url)) continue

      const { path, base, content } = await this.#import(tailwind, url, folder)
      if (seen.has(path)) continue
      if (await this.#hasTheme(tailwind, content, base, seen.add(path))) return true
    }
    return false
  }

  async #import (tailwind: Tailwind, name: string, folder: string): Promise<Imported> {
    this.#watch.file(resolve(folder, name))
    const path = await findSheet(tailwind, name, folder)
    const base = dirname(path)
    if (holds(tailwind.folder, path)) return { path, base, content: readBytes(path).toString() }

    this.#watch.file(path)
    const fromHere = relative(dirname(this.location), path).replaceAll(sep, '/')
    const shown = posix.join(posix.dirname(this.source.name), fromHere)
    const text = decodeSheet(readBytes(path), shown)

    this.#imported.set(path, new Source(shown, text, path))
    return { path, base, content: withRootImports(withUrlsFrom(posix.dirname(fromHere), text, base)) }
  }

  /** Where classes are looked for. The sheet's own `@source` rules come last, so that `@source not` wins. */
  #searched ({ root, sources }: Compiler): SourceEntry[] {
    if (root === 'none') return sources

    const { files } = this
    this.#watch.value('roots', () => files.roots().join())

    const inRoots = files.roots().flatMap(base => {
      // In a whole project, most scripts are the server's or were built.
      const scripts = isProject(base) ? '**/*.client.{js,ts}' : '**/*.{js,mjs,jsx,ts,mts,tsx}'
      const templates = `**/*{${files.extensions().join()}}`
      return [{ base, pattern: templates }, { base, pattern: scripts }]
    })

    const searched = root === null ? inRoots : [...inRoots, root]
    return [...searched.map(entry => ({ ...entry, negated: false })), ...sources]
  }

  #sources (): [Source, ...Source[]] {
    return [this.source, ...this.#imported.values()]
  }
}

/** Tailwind leaves an import in `url()` to the browser, which is right for a sheet of `assets.root`. */
function withRootImports (text: string): string {
  return withUrlFunctions(text, ({ url, isImport }) => isImport && url.startsWith('/'))
}

/** An imported sheet becomes part of the importing one, so its URLs get the `way` from there to its `folder`. */
function withUrlsFrom (way: string, text: string, folder: string): string {
  return rewriteSheet(parseSheet(text), ({ url, isImport }) => {
    if (isImport || isElsewhere(url) || url.startsWith('/')) return undefined

    const isOfPackage = !url.startsWith('.') && !isFile(join(folder, splitUrl(url).path))
    return isOfPackage ? undefined : `./${encodeURI(way)}/${url}`
  }).toString()
}
