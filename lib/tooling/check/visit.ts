// What each rule is given for the template that it looks at.
import type { Position } from '../../template/parse/nodes.js'
import type { TemplateFile } from './file.js'
import type { Project } from './project.js'

export interface Visit {
  readonly project: Project
  readonly file: TemplateFile
  report (at: Position, error: unknown): void
  /** Reports what `work` throws or rejects with. */
  attempt (at: Position, work: () => unknown): void
  /** Notes a name that only the app can know. */
  passOver (what: string): void
  /** Has another template checked too, since this one uses it. */
  follow (path: string): void
  /** Fails unless a local URL names an asset file. */
  verifyAsset (url: unknown): void
}
