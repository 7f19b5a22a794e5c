// The process that holds the app and its types. Here the app cannot write to the editor's pipe, or end the server.
import { messageOf } from '../../support/errors.js'
import { withApp } from '../cli/load-app.js'
import { Service } from './service.js'
import type { Settings } from './settings.js'
import { Workspaces } from './workspaces.js'

export type Question =
  | { id: number, method: 'start', args: [Settings] }
  | { id: number, method: keyof Service, args: unknown[] }

export interface Answer {
  id: number
  result?: unknown
  error?: string
}

let service: Service

process.on('message', async (question: Question) => {
  const answer: Answer = { id: question.id }
  try {
    answer.result = question.method === 'start'
      ? await start(...question.args)
      : await Reflect.apply(service[question.method], service, question.args)
  } catch (error) {
    answer.error = String(Object(error).stack ?? messageOf(error))
  }
  process.send?.({ tagHelpers: answer })
})

process.on('disconnect', () => process.exit())

/** Gives why the app did not start, if it did not. */
async function start (settings: Settings): Promise<string | undefined> {
  const { app, project } = settings
  // The app is closed again at once, so that its timers and connections do not live as long as the editor.
  const views = app === undefined
    ? []
    : await withApp({ app, project }, contexts => contexts.flatMap(({ suite }) => suite.views))

  if ('failure' in views) return views.failure[0]
  service = new Service(new Workspaces(settings, views))
  return undefined
}
