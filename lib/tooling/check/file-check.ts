// What each rule is given for the template that it looks at.
import { isThenable } from '../../support/promises.js'
import type { Position } from '../../template/parse/nodes.js'
import type { UrlVerifier } from './asset-files.js'
import type { TemplateFile } from './file.js'
import type { Results } from './problems.js'
import type { Project } from './project.js'

/** What the checks of a project's templates share. */
export interface Run {
  readonly project: Project
  readonly results: Results
  readonly verifyAsset: UrlVerifier
  /** The templates to check. It grows as each names others. */
  readonly paths: Set<string>
  /** The rules that have yet to answer. */
  readonly pending: Array<PromiseLike<unknown>>
}

export class FileCheck {
  readonly project: Project
  readonly verifyAsset: UrlVerifier

  constructor (private readonly run: Run, readonly file: TemplateFile) {
    this.project = run.project
    this.verifyAsset = run.verifyAsset
  }

  report (at: Position, error: unknown): void {
    const { source, path } = this.file
    this.run.results.findings.add(source.errorAt(at, error), '', path)
  }

  /** Reports what `work` throws or rejects with. */
  attempt (at: Position, work: () => unknown): void {
    const report = (error: unknown): void => this.report(at, error)
    try {
      const result = work()
      if (isThenable(result)) this.run.pending.push(result.then(undefined, report))
    } catch (error) {
      report(error)
    }
  }

  /** Notes a name that only the app can know. */
  passOver (what: string): void {
    this.run.results.passedOver.add(what)
  }

  /** Has another template checked too, since this one uses it. */
  follow (path: string): void {
    this.run.paths.add(path)
  }
}
