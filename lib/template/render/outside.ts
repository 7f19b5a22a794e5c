// Runs compiled code for a caller that is no template of ours: `env.render`, or a template that Nunjucks compiled.
import { fault } from '../../support/errors.js'
import type { Callback } from '../parse/nunjucks.js'
import type { RenderHost } from './host.js'
import { activeRender, type Render } from './render.js'
import type { Output } from './steps.js'
import type { Block, TemplateCode } from './template.js'

type Work = (render: Render) => Output

/** Runs a render that belongs to no request, and gives `done` its complete HTML. */
export type RenderAlone = (work: Work, done: Callback) => void

/** The complete HTML of `work`, for a caller that cannot wait. */
export function renderNow (renderAlone: RenderAlone, work: Work): string {
  let outcome: { error: unknown, text: string | undefined } | undefined
  renderAlone(work, (error, text) => { outcome = { error, text } })

  if (outcome === undefined) {
    const problem = 'A macro with async work was called outside any render.'
    throw fault('FST_TH_NOT_SYNCHRONOUS', problem, 'Call it from a template.')
  }
  if (outcome.error) throw outcome.error
  return outcome.text!
}

/** Code as Nunjucks calls it: inside the render that is running, or else in one of its own. */
export function renderFunctionOf (engine: RenderHost, renderAlone: RenderAlone, code: TemplateCode): Block {
  const run: Block = (_env, context, frame, _runtime, done) => {
    const work: Work = render => code(render, context, frame)
    const render = activeRender()

    if (render?.engine === engine) runInside(render, work, done)
    else runAlone(renderAlone, work, done)
  }

  run.code = code
  return run
}

function runInside (render: Render, work: Work, done: Callback): void {
  let text: string | undefined
  let finish = (result: string): void => { text = result }

  try {
    render.within(render.here(), () => render.drive(work(render), result => finish(result)))
  } catch (error) {
    return done(error)
  }

  // `done` is called outside the `try`, since what it throws is not the template's error.
  if (text === undefined) finish = result => done(null, result)
  else done(null, text)
}

/** With no callback, Nunjucks throws an error back at us. Once its call has returned, that would end the process. */
function runAlone (renderAlone: RenderAlone, work: Work, done: Callback): void {
  let hasReturned = false

  renderAlone(work, (error, text) => {
    try {
      done(error, text)
    } catch (thrown) {
      if (!hasReturned || !error) throw thrown
    }
  })
  hasReturned = true
}
