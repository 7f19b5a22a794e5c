// The strict check of one registration's templates. It can be kept, and told of edits.
import { dirname, relative, resolve, sep } from 'node:path'
import { fault } from '../../support/errors.js'
import { Source } from '../../template/parse/source.js'
import type { TemplateFile } from '../check/file.js'
import type { Results, Step } from '../check/problems.js'
import type { Project } from '../check/project.js'
import { shortPath } from '../check/report.js'
import { AppTypes } from './app-types.js'
import { walkFrom, type Pausing } from './flow/entries.js'
import { Flow } from './flow/flow.js'
import type { Trail } from './flow/verdicts.js'
import { misreadOperators } from './misread-operators.js'
import { unknownProps } from './rules/attributes.js'
import { unknownBlocks } from './rules/blocks.js'
import { SourceRules } from './rules/source-files.js'
import { Compiler } from './source/compiler.js'
import { findConfig } from './source/config.js'
import { notesOn } from './source/notes.js'
import { Sources } from './source/sources.js'
import { modulePath, typeErrors, typesModule } from './source/stated-types.js'
import { loadTypeScript } from './source/typescript.js'
import { Uses } from './uses.js'

const LEFT_OUT = 'so variables and types were not checked.'

/** The app's compiler, or the line that says why there is none. */
export function compilerFor (roots: string[], named: string | undefined, readsComments = false): Compiler | string {
  const path = findConfig(named, [...roots.slice(0, 1), resolve('.')])
  if (path === undefined) {
    const where = named === undefined ? '' : ` at ${shortPath(resolve(named))}`
    return `There is no tsconfig.json or jsconfig.json${where}, ${LEFT_OUT} Add one, or name it with --project.`
  }

  const ts = loadTypeScript(path)
  return 'reason' in ts ? `${ts.reason}, ${LEFT_OUT} ${ts.fix}` : new Compiler(ts, path, readsComments)
}

export class StrictChecker {
  readonly uses: Uses
  #app: AppTypes | undefined

  constructor (readonly project: Project, private readonly compiler: Compiler | string) {
    this.uses = new Uses(project, file => {
      if (typeof compiler !== 'string') compiler.setAdded(modulePath(file.path), typesModule(file)?.text)
    })
  }

  /** The same object until a source file or a stated type changes. */
  get app (): AppTypes {
    const { compiler, project } = this
    if (typeof compiler === 'string') {
      this.#app ??= new AppTypes(project, undefined)
    } else if (this.#app?.sources?.program !== compiler.program) {
      this.#app = new AppTypes(project, new Sources(compiler.ts, compiler.program))
    }
    return this.#app!
  }

  /** Lines on what could not be checked, and why. */
  get notes (): string[] {
    const { compiler, app } = this
    if (typeof compiler === 'string') return [compiler]

    const notes = notesOn(compiler, app.sources!, name => compiler.isAdded(resolve(name)))
    if (app.calls.length > 0) return [...notes, ...this.#openNames()]

    const config = shortPath(compiler.configPath)
    return [...notes, `No file of ${config} renders a template, so the data of pages was not checked. Try --project.`]
  }

  newFlow (): Flow {
    return new Flow(this.project, this.app, this.uses)
  }

  /** Walks `paths`, which must hold all that reaches the `checked` ones. */
  * checkTemplates (paths: string[], checked: ReadonlySet<string>, results: Results): Pausing {
    const flow = this.newFlow()
    yield * walkFrom(flow, paths)

    for (const { code, file, at, trail, problem, fix } of flow.verdicts.faults()) {
      if (!checked.has(file.path)) continue
      results.findings.addStrict(file.source.errorAt(at, fault(code, problem, fix)), steps(trail))
    }
    for (const path of checked) this.#checkFile(this.project.file(path), results)
    for (const name of flow.passedOver) results.passedOver.add(name)
  }

  /** All source files, or the one at `only`. */
  checkSources (results: Results, only?: string): void {
    const { app, compiler } = this
    if (app.sources === undefined || typeof compiler === 'string') return

    const { faults } = new SourceRules(this.project, app, app.sources, node => {
      return only === undefined || resolve(node.getSourceFile().fileName) === only
    })

    for (const { file, at, error } of faults) {
      const source = new Source(nameBelow(dirname(compiler.configPath), at.path), file.text, at.path)
      results.findings.addFromSource(source.errorAt({ lineno: at.line - 1, colno: at.column - 1 }, error))
    }
  }

  /** One such place hides every unknown variable of the app, so it is worth a line. */
  #openNames (): string[] {
    const { shared, globals } = this.app
    const consequence = 'so no variable counts as unknown.'
    if (globals.isOpen) return [`The name of a global is computed, ${consequence} Give --app.`]
    if (!shared.isOpen) return []
    return [`\`reply.locals\` or \`defaultContext\` may have any name, ${consequence} Declare its type.`]
  }

  #checkFile (file: TemplateFile, { findings }: Results): void {
    const { project, app } = this
    const errors = [...misreadOperators(file), ...unknownBlocks(project, app, file), ...unknownProps(project, file)]

    for (const { offset, message } of app.sources === undefined ? [] : typeErrors(app.sources, file)) {
      const error = fault('FST_TH_WRONG_TYPE', message, 'Correct the type, or its {% import type %}.')
      errors.push(file.source.errorAt(file.source.positionOf(offset), error))
    }
    for (const error of errors) findings.addStrict(error)
  }
}

function nameBelow (folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/')
}

function steps (trail: Trail | undefined): Step[] {
  if (trail === undefined) return []

  const { outer, ...step } = trail
  return [step, ...steps(outer)]
}
