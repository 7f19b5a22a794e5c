// Gives a context `app.tagHelpers` and the option `check`, and its requests `request.memo`.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { addContext, requestListeners, rootOf, testable, viewTests } from '../lib/app/contexts.js'
import { memo } from '../lib/app/memo.js'
import type { Registrar } from '../lib/app/registrar.js'
import type { Suite } from '../lib/app/suite.js'
import { fault } from '../lib/support/errors.js'
import type { CheckOptions, Problem, SourceProblem } from '../lib/tooling/check/problems.js'

/** `app.tagHelpers`. */
export interface TagHelpers extends Registrar {
  /** Waits until the app is ready, and lists all that is wrong in its templates. */
  check (): Promise<Problem[]>
  /** With `strict`, it checks variables and types too, and the render calls in source files. */
  check (options: CheckOptions): Promise<Array<Problem | SourceProblem>>
  /** Drops the cached parts that have one of these tags. It needs the cache plugin. */
  invalidate (...tags: Array<string | readonly string[]>): Promise<void>
}

/** The cache plugin puts its own in the place of this. */
async function invalidate (): Promise<void> {
  throw fault('FST_TH_REGISTRATION', 'There is no cache to invalidate.', 'Register fastify-tag-helpers/cache.')
}

/** Loaded on first use, so that an app which never checks never pays for it. */
function loadChecker (): Promise<typeof import('../lib/tooling/check/index.js')> {
  return import('../lib/tooling/check/index.js')
}

export function registerTagHelpers (app: FastifyInstance, suite: Suite): void {
  const context = { app, suite }
  let starting = false
  addContext(context)

  function check (): Promise<Problem[]>
  function check (options: CheckOptions): Promise<Array<Problem | SourceProblem>>
  async function check (options?: CheckOptions): Promise<Array<Problem | SourceProblem>> {
    const { checkContext, readyToCheck } = await loadChecker()
    // An `onReady` hook that waited for the app to be ready would wait for itself.
    if (!starting) await readyToCheck(rootOf(app))
    return checkContext(context, options)
  }

  app.decorate<TagHelpers>('tagHelpers', Object.assign(suite.api, { check, invalidate }))
  app.addHook('onReady', async () => {
    starting = true
    suite.verify()
  })
  checkAtStartUp(app, suite)

  // A context inside one that has the plugin inherits the rest.
  if (app.hasRequestDecorator('memo')) return

  app.decorateRequest('memo', function <T>(this: FastifyRequest, key: unknown, load: () => T): T {
    return memo(this, key, load)
  })
  if (!suite.assets.production || viewTests.possible) allowViewTests(app)
}

/** The hook costs each request a little, so an app in production has it only where a test may render. */
function allowViewTests (app: FastifyInstance): void {
  testable.add(app.server)

  app.addHook('onRequest', (request, _reply, done) => {
    if (requestListeners.size > 0) {
      for (const listener of requestListeners) listener(request)
    }
    done()
  })
}

/**
 * Other plugins finish their work in `onReady`, as navigation does with its route ids, so the check must come after
 * all of those hooks. Fastify runs them context by context, and looks at each only when the one before it is done.
 */
function checkAtStartUp (app: FastifyInstance, suite: Suite): void {
  async function check (): Promise<void> {
    const { refuseProblems } = await loadChecker()
    return refuseProblems({ app, suite })
  }

  let last = app
  app.addHook('onRegister', inner => {
    last = inner
  })

  app.register(async function tagHelpersCheck (own) {
    own.addHook('onReady', async () => {
      const isWanted = suite.views.some(({ settings }) => settings.given.check)
      if (!isWanted) return

      if (last === own) await check()
      else last.addHook('onReady', check)
    })
  })
}
