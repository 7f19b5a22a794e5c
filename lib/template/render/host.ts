// What a render asks of the engine that it runs in.
import type { Environment } from '../parse/nunjucks.js'
import type { Source } from '../parse/source.js'
import type { Render } from './render.js'
import type { Output } from './steps.js'
import type { Template } from './template.js'

/** Bounds on one render or request. Past one, it fails at once. */
export interface Limits {
  /** Helpers and components inside each other, async ones too. Default 200. */
  depth: number
  /** Distinct scripts, styles and pushes in a request. Default 50,000. */
  assets: number
  /** Async parts that one render waits for at once. Default 100,000. */
  tasks: number
  /** Milliseconds for the async work of a render. Default 30,000. */
  timeout: number
}

export interface TemplateFunction {
  call (render: Render, args: unknown[]): unknown
  /** The checker calls this with the arguments of each call, undefined for those that are not literal. */
  check?: ((...args: never[]) => void) | undefined
}

/** Undefined for a name that no loader has. Only an async loader makes it a promise. */
export type Found = Template | undefined | Promise<Template | undefined>

export interface TemplateFinder {
  /** A name that starts with `./` or `../` is relative to `from`. */
  find (name: unknown, from?: Source): Found
  notFound (name: string, fallbacks?: string[]): Error
}

export interface RenderHost {
  readonly env: Environment
  readonly limits: Limits
  readonly templates: TemplateFinder
  /** What a template's name may end with: the app's extension, and that of plugins' templates. */
  readonly endings: readonly string[]
  /** Functions for templates. They count only where they are called, so `{% if url %}` means what it did. */
  readonly functions: ReadonlyMap<string, TemplateFunction>
  /** The complete HTML of `work`, for a caller that cannot wait. */
  renderNow (work: (render: Render) => Output): string
}
