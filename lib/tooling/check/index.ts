// Checks an app's templates, or folders of them with no app.
import type { FastifyInstance } from 'fastify'
import type { PluginContext } from '../../app/contexts.js'
import type { Views } from '../../app/views.js'
import { boolean, shape, text } from '../../support/checks.js'
import { fault, isFault } from '../../support/errors.js'
import { holds } from '../../support/paths.js'
import type { checkStrictly } from '../strict/index.js'
import { checkLibraries, urlVerifier } from './asset-files.js'
import { addDeferIfUsed } from './plugin-tags.js'
import {
  Results, toProblem, type CheckOptions, type Outcome, type Problem, type SourceProblem, type StrictOptions
} from './problems.js'
import { Project } from './project.js'
import { count, describeFindings } from './report.js'
import { checkProject } from './run.js'

/** What to narrow a check to. */
interface Selection {
  folders?: string[] | undefined
  wants?: (views: Views) => boolean
  /** For a strict check. */
  strict?: StrictOptions | undefined
  /** The same, where only some registrations get one. */
  strictFor?: (views: Views) => StrictOptions | undefined
}

type AnyProblem = Problem | SourceProblem

const checkOptions = shape({ strict: boolean, project: text })

let stopsStartUp = true

/** `app.tagHelpers.check()`. */
export async function checkContext (context: PluginContext, options: CheckOptions = {}): Promise<AnyProblem[]> {
  checkOptions(options, 'options')

  const strict = options.strict ? { project: options.project } : undefined
  const { findings, notes } = await checkContexts([context], { strict })
  for (const note of notes) context.app.log.warn(note)
  return findings.map(toProblem)
}

/** For the command, which needs the whole app to start so that it can list the problems of every context. */
export function skipStartUpChecks (): void {
  stopsStartUp = false
}

/** The option `check: true`. */
export async function refuseProblems (context: PluginContext): Promise<void> {
  if (!stopsStartUp) return

  const { findings, notes } = await checkContexts([context], {
    wants: ({ settings }) => Boolean(settings.given.check),
    strictFor: ({ settings }) => settings.given.check === 'strict' ? {} : undefined
  })
  for (const note of notes) context.app.log.warn(note)
  if (findings.length === 0) return

  const problem = `The templates have ${count(findings.length, 'problem')}.\n\n${describeFindings(findings)}`
  const error = fault('FST_TH_CHECK', problem, '\nFix them, or start without the option `check`.')
  throw Object.assign(error, { problems: findings.map(toProblem) })
}

/** Waits for the app. That `check: true` stops it is no failure for a caller who wants those very problems. */
export async function readyToCheck (root: FastifyInstance): Promise<void> {
  try {
    await root.ready()
  } catch (error) {
    if (!isFault(error) || error.code !== 'FST_TH_CHECK') throw error
  }
}

export async function checkContexts (contexts: readonly PluginContext[], selection: Selection = {}): Promise<Outcome> {
  const { folders, wants = () => true, strictFor = () => selection.strict } = selection
  const results = new Results()

  for (const { app, suite } of contexts) {
    const verifyAsset = urlVerifier(app, suite.assets)

    // Libraries belong to no folder, so they count when a whole root is checked.
    const roots = suite.views.flatMap(({ settings }) => settings.roots)
    const hasWholeRoot = folders?.some(folder => roots.some(root => holds(folder, root))) ?? true
    if (hasWholeRoot) checkLibraries(suite.assets, verifyAsset, results.findings)

    for (const views of suite.views.filter(wants)) {
      views.engine.refresh()
      const project = new Project(views, true)
      await checkProject(project, results, verifyAsset, folders)

      const strict = strictFor(views)
      if (strict !== undefined) await addStrictFindings(project, results, strict, folders)

      // Each later request would look at every file that the check has read.
      if (views.engine.watch.enabled) views.engine.invalidate()
    }
  }
  return results.toOutcome()
}

export async function checkFolders (views: Views, strict?: StrictOptions): Promise<Outcome> {
  const results = new Results()
  const project = new Project(views, false)
  addDeferIfUsed(project)
  await checkProject(project, results)
  if (strict !== undefined) await addStrictFindings(project, results, strict)
  return results.toOutcome()
}

async function addStrictFindings (...args: Parameters<typeof checkStrictly>): Promise<void> {
  const strict = await import('../strict/index.js')
  strict.checkStrictly(...args)
}
