// The process in which `--app` builds the app. It takes one job, answers it and ends.
import type { AppJob } from './arguments.js'
import { onApp, type Result } from './jobs.js'
import { withApp } from './load-app.js'

process.once('message', async (job: AppJob) => {
  const result: Result = await withApp(job, contexts => onApp(job, contexts))
  process.send?.({ tagHelpers: result }, () => process.exit())
})
