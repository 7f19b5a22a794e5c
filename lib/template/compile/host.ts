// What the compiler asks of the engine that it compiles for.
import type { NodeList } from '../parse/nodes.js'
import type { Environment, EnvironmentOptions } from '../parse/nunjucks.js'
import type { Source } from '../parse/source.js'
import type { TemplateFunction } from '../render/host.js'
import type { Render } from '../render/render.js'
import type { Block, TemplateCode } from '../render/template.js'

export interface CompileHost {
  readonly env: Environment
  readonly production: boolean
  readonly functions: ReadonlyMap<string, TemplateFunction>
  /** Variables that are worked out when a template reads them and has none of that name. */
  readonly variables: ReadonlyMap<string, (render: Render) => unknown>
  /** The filters and tests that the app has not replaced, and that are known to read no variables. */
  readonly builtIn: { readonly filters: ReadonlySet<string>, readonly tests: ReadonlySet<string> }
  optionsFor (source: Source): EnvironmentOptions
  parse (source: Source): NodeList
  /** Code as Nunjucks calls it. */
  toRenderFunction (code: TemplateCode): Block
}
