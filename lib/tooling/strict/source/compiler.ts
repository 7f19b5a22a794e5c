// Keeps TypeScript's program of the app, and makes the next one from what has not changed.
import { resolve } from 'node:path'
import type ts from 'typescript'
import { getOrMake } from '../../../support/maps.js'
import { readConfig, type Config } from './config.js'
import type { TypeScript } from './typescript.js'

/** A route in JavaScript gives types too, and nothing is written. */
const OVERRIDES: ts.CompilerOptions = { allowJs: true, maxNodeModuleJsDepth: 0, noEmit: true }

export class Compiler {
  /** The text of files that are not saved, and of those that only we have. */
  readonly #texts = new Map<string, string>()
  readonly #added = new Set<string>()
  readonly #parsed = new Map<string, ts.SourceFile | undefined>()
  #config: Config | undefined
  #program: ts.Program | undefined
  #isCurrent = false

  /** Only an editor shows comments, and skipping them makes parsing quicker. */
  constructor (readonly ts: TypeScript, readonly configPath: string, private readonly readsComments: boolean) {}

  get config (): Config {
    this.#config ??= readConfig(this.ts, this.configPath)
    return this.#config
  }

  /** The same object until something changes. */
  get program (): ts.Program {
    if (this.#program !== undefined && this.#isCurrent) return this.#program

    const options = { ...this.config.options, ...OVERRIDES }
    const rootNames = [...this.config.files, ...this.#added]
    this.#program = this.ts.createProgram({ rootNames, options, host: this.#host(options), oldProgram: this.#program })
    this.#isCurrent = true
    return this.#program
  }

  /** Undefined stands for the text on the disk. */
  setText (path: string, text: string | undefined): void {
    if (this.#texts.get(path) === text) return

    if (text === undefined) this.#texts.delete(path)
    else this.#texts.set(path, text)
    this.#parsed.delete(path)
    this.#isCurrent = false
  }

  /** Adds a file that is not on the disk, or with undefined takes it away. */
  setAdded (path: string, text: string | undefined): void {
    if (text === undefined) this.#added.delete(path)
    else this.#added.add(path)
    this.setText(path, text)
  }

  isAdded (path: string): boolean {
    return this.#added.has(path)
  }

  /** A file that came or went may change the list of files, and what any import stands for. */
  fileChanged (path: string): void {
    this.#parsed.delete(path)
    this.#isCurrent = false

    const isEdit = this.#program?.getSourceFile(path) !== undefined && this.ts.sys.fileExists(path)
    if (isEdit) return

    // How a file is parsed depends on the options, and on the package.json above it.
    if (path.endsWith('.json')) this.#parsed.clear()
    this.#config = undefined
    this.#program = undefined
  }

  #host (options: ts.CompilerOptions): ts.CompilerHost {
    const { ts } = this
    const host = ts.createCompilerHost(options)
    const { fileExists, getSourceFile, readFile } = host

    host.fileExists = name => this.#texts.has(resolve(name)) || fileExists(name)
    host.readFile = name => this.#texts.get(resolve(name)) ?? readFile(name)
    host.getSourceFile = (name, ...rest) => getOrMake(this.#parsed, resolve(name), () => getSourceFile(name, ...rest))
    // TypeScript has this choice from 5.3 on.
    if (!this.readsComments) host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeInfo
    return host
  }
}
