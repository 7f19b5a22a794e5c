// Checks an app's templates, or folders of them with no app.
import type { FastifyInstance } from 'fastify'
import type { PluginContext } from '../../app/contexts.js'
import type { Views } from '../../app/views.js'
import { fault, isFault } from '../../support/errors.js'
import { isInside } from '../../support/paths.js'
import { checkLibraries, urlVerifier } from './assets.js'
import { toProblem, type Finding, type Problem } from './problems.js'
import { Project } from './project.js'
import { count, describeFindings } from './report.js'
import { checkProject, newTally, type Tally } from './run.js'

export interface Outcome {
  findings: Finding[]
  /** How many templates were checked. */
  templates: number
  /** The names that only the app can know. */
  passedOver: string[]
}

/** `app.tagHelpers.check()`. */
export async function checkContext (context: PluginContext): Promise<Problem[]> {
  return (await checkContexts([context])).findings.map(toProblem)
}

let stopsStartUp = true

/** For the command, which needs the whole app to start so that it can list the problems of every context. */
export function skipStartUpChecks (): void {
  stopsStartUp = false
}

/** The option `check: true`. */
export async function refuseProblems (context: PluginContext): Promise<void> {
  if (!stopsStartUp) return
  const { findings } = await checkContexts([context], undefined, views => views.settings.given.check === true)
  if (findings.length === 0) return
  const problem = `The templates have ${count(findings.length, 'problem')}.\n\n${describeFindings(findings)}`
  throw Object.assign(fault('FST_TH_CHECK', problem, '\nFix them, or start without the option `check`.'), { problems: findings.map(toProblem) })
}

/** Waits for the app. That `check: true` stops it is no failure for a caller who wants those very problems. */
export async function readyToCheck (root: FastifyInstance): Promise<void> {
  try {
    await root.ready()
  } catch (error) {
    if (!isFault(error) || error.code !== 'FST_TH_CHECK') throw error
  }
}

export async function checkContexts (contexts: readonly PluginContext[], only?: string[], wanted = (_views: Views) => true): Promise<Outcome> {
  const tally = newTally()
  for (const { app, suite } of contexts) {
    const verifyAsset = urlVerifier(app, suite.assets)
    // Libraries belong to no folder, so they count when a whole root is checked.
    const isWhole = only?.some(folder => suite.views.some(({ settings }) => settings.roots.some(root => root === folder || isInside(folder, root))))
    if (isWhole !== false) checkLibraries(suite.assets, verifyAsset, tally.findings)
    for (const views of suite.views.filter(wanted)) {
      views.engine.refresh()
      await checkProject(new Project(views, true), tally, verifyAsset, only)
      // Each later request would look at every file that the check has read.
      if (views.engine.watch.enabled) views.engine.invalidate()
    }
  }
  return outcomeOf(tally)
}

export async function checkFolders (views: Views): Promise<Outcome> {
  const tally = newTally()
  await checkProject(new Project(views, false), tally)
  return outcomeOf(tally)
}

function outcomeOf ({ findings, checked, passedOver }: Tally): Outcome {
  return { findings: findings.list(), templates: checked.size, passedOver: [...passedOver] }
}
