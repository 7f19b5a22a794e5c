// Makes a build of all client files, and runs esbuild only on those that have changed since the last.
import { basename, extname } from 'node:path'
import type { TagHelpersError } from '../../support/errors.js'
import { getOrMake } from '../../support/maps.js'
import { realPath } from '../../support/paths.js'
import type { Watch } from '../../template/load/watch.js'
import type { AssetFile } from '../file.js'
import type { Urls } from '../urls.js'
import { buildFiles, type Built, type Output } from './build.js'
import { isScript, publicName, type ClientFile, type ClientFiles } from './find.js'
import { commonSheets } from './imported.js'
import { FileReader, type ReaderOptions } from './reader.js'
import { SheetCompiler } from './sheets.js'

export interface Build {
  /** Sheets that have changed, and that no page has asked for since. */
  readonly deferred: ReadonlySet<ClientFile>
  readonly outputs: ReadonlyMap<ClientFile, Built>
  /** The files that did not compile. */
  readonly failures: ReadonlyMap<ClientFile, TagHelpersError>
  /** All modules, and the images, fonts and workers that they and the sheets name. */
  readonly files: readonly AssetFile[]
  /** Of the files that were built anew. */
  readonly warnings: readonly string[]
}

export interface BuilderOptions {
  urls: Urls
  production: boolean
  /** Errors name files from here. */
  root: string
  files: ClientFiles
}

interface Failure {
  readonly error: TagHelpersError
  readonly watches: readonly Watch[]
}

export class Builder {
  readonly #options: ReaderOptions
  readonly #outputs = new Map<ClientFile, Output>()
  /** Each build tries these again, since what they lack may be a file that nothing watches. */
  readonly #failures = new Map<ClientFile, Failure>()
  /** The sheets that scripts import and that are built apart, by real path. */
  readonly #imported = new Map<string, ClientFile>()
  /** One edit of a theme outdates each sheet that refers to it. A page is to wait only for its own. */
  readonly #outdated = new Set<ClientFile>()
  #warnings: string[] = []

  constructor ({ urls, production, root, files }: BuilderOptions) {
    this.#options = { urls, production, root: realPath(root), sheets: new SheetCompiler(files, production) }
  }

  /** Forgets what was made from files that have changed, and says whether there was any. */
  forgetChanged (): boolean {
    this.#options.sheets.forgetClasses()

    // Many outputs share their watches, and each is asked once.
    const answers = new Map<Watch | readonly Watch[], boolean>()
    const hasChanged = (watch: Watch): boolean => getOrMake(answers, watch, () => watch.changed())
    let isAnyForgotten = false

    for (const results of [this.#outputs, this.#failures]) {
      for (const [file, { watches }] of results) {
        if (!getOrMake(answers, watches, () => watches.some(hasChanged))) continue
        results.delete(file)
        if (!isScript(file)) this.#outdated.add(file)
        isAnyForgotten = true
      }
    }
    return isAnyForgotten
  }

  /** A file that does not compile is left out. In production that is an error, unless the file may be unrelated. */
  async build (entries: readonly ClientFile[], wanted: readonly ClientFile[]): Promise<Build> {
    this.#failures.clear()
    this.#warnings = []

    const scripts = entries.filter(isScript)
    if (scripts.some(script => !this.#outputs.has(script))) await this.#add(scripts)

    const common = commonSheets(entries, script => this.#outputs.get(script)?.importedSheets ?? [])
    const apart = new Map([...common].map(([script, locations]) => {
      return [script, locations.map(location => this.#sheetAt(location, entries))]
    }))
    const shared = [...apart.values()].flat()
    const sheets = new Set([...entries.filter(entry => !isScript(entry)), ...shared])
    for (const sheet of [...wanted, ...shared]) this.#outdated.delete(sheet)

    const deferred = new Set(entries.filter(entry => this.#outdated.has(entry)))
    await this.#add([...sheets].filter(sheet => !this.#outputs.has(sheet) && !deferred.has(sheet)))

    const runs = new Set([...scripts, ...sheets].map(file => this.#outputs.get(file)?.files ?? []))
    return {
      deferred,
      outputs: this.#builtOf(entries, apart),
      failures: new Map([...this.#failures].map(([file, { error }]) => [file, error])),
      files: [...runs].flat(),
      warnings: [...new Set(this.#warnings)]
    }
  }

  /** Each is a new object, which is how a template knows that there is a new build. */
  #builtOf (entries: readonly ClientFile[], apart: Map<ClientFile, ClientFile[]>): Map<ClientFile, Built> {
    const outputs = new Map<ClientFile, Built>()

    for (const entry of entries) {
      const built = this.#outputs.get(entry)?.built
      if (built === undefined) continue

      const sheets = apart.get(entry)?.flatMap(sheet => this.#outputs.get(sheet)?.built.sheets ?? [])
      outputs.set(entry, { ...built, sheets: sheets ?? built.sheets })
    }
    return outputs
  }

  #sheetAt (location: string, entries: readonly ClientFile[]): ClientFile {
    return entries.find(entry => entry.location === location) ?? getOrMake(this.#imported, location, () => {
      const stem = basename(location, extname(location))
      return { location, name: `_imported/${publicName(stem)}`, attribute: undefined }
    })
  }

  async #add (entries: readonly ClientFile[]): Promise<void> {
    for (const entry of entries) this.#outputs.delete(entry)

    try {
      await this.#run(entries)
    } catch (error) {
      const mayFail = this.#options.production ? entries.filter(entry => entry.mayBeUnrelated) : entries
      if (mayFail.length === 0) throw error

      // Only the pages that use a broken file are to fail.
      await Promise.all(mayFail.map(entry => this.#tryAlone(entry)))
      await this.#run(entries.filter(entry => !this.#failures.has(entry)))
    }
  }

  async #run (entries: readonly ClientFile[]): Promise<void> {
    if (entries.length === 0) return

    const reader = new FileReader(this.#options, entries)
    for (const [entry, output] of await buildFiles(entries, reader)) this.#outputs.set(entry, output)
    this.#warnings.push(...reader.warnings)
  }

  async #tryAlone (entry: ClientFile): Promise<void> {
    const reader = new FileReader(this.#options, [entry])

    await buildFiles([entry], reader).catch((error: TagHelpersError) => {
      this.#failures.set(entry, { error, watches: reader.watches() })
    })
  }
}
