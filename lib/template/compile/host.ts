// What the compiler asks of the engine that it compiles for.
import type { NodeList } from '../parse/nodes.js'
import type { Environment, EnvironmentOptions } from '../parse/nunjucks.js'
import type { Source } from '../parse/source.js'
import type { TemplateFunction } from '../render/host.js'
import type { Render } from '../render/render.js'
import type { Block, TemplateCode } from '../render/template.js'
import type { ParsedTemplate } from './inlining.js'

export interface FixedTemplates {
  /** The first of these that exists, if it is certain now which that is, and it parses and is not too long. */
  parsed (names: string[], from: Source, maxLength: number): ParsedTemplate | undefined
}

export interface CompileHost {
  readonly env: Environment
  readonly production: boolean
  readonly functions: ReadonlyMap<string, TemplateFunction>
  /** Variables that are worked out when a template reads them and has none of that name. */
  readonly variables: ReadonlyMap<string, (render: Render) => unknown>
  /** What a template's name may end with. */
  readonly endings: readonly string[]
  readonly fixed: FixedTemplates
  /** Whether the app has nothing that makes Nunjucks itself wait: no async filter or loader, and no extension's tag. */
  readonly isSynchronous: boolean
  /** Whether a filter or test may use its `this`. What was compiled is dropped when the answer changes to yes. */
  readsContext (kind: 'filters' | 'tests', name: string): boolean
  optionsFor (source: Source): EnvironmentOptions
  parse (source: Source): NodeList
  /** Code as Nunjucks calls it. */
  toRenderFunction (code: TemplateCode): Block
}
