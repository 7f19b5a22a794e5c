// Renders through a reply's decorators, whatever a registration has named them.
import type { FastifyReply } from 'fastify'
import type { Suite } from '../app/suite.js'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'

export interface NamedViews {
  page (reply: FastifyReply, page: unknown, data?: object): Promise<string>
  block (reply: FastifyReply, page: unknown, block: string): Promise<string>
}

/** The registration with this `propertyName`, or else the first. */
export function viewsFor (suite: Suite, wanted?: string): NamedViews {
  const names = suite.views.map(({ settings }) => settings.given.propertyName ?? 'view')
  const name = wanted ?? names[0]!
  const views = suite.views[names.indexOf(name)]
  if (views === undefined) throw fault('FST_TH_OPTION', `The option \`propertyName\` is ${show(name)}.`, `Make it ${names.map(show).join(' or ')}.`)
  const call = (reply: FastifyReply, method: string, ...args: unknown[]): Promise<string> =>
    (reply as unknown as Record<string, (...args: unknown[]) => Promise<string>>)[method]!(...args)
  return {
    page: (reply, page, data) => call(reply, views.settings.given.asyncPropertyName ?? `${name}Async`, page, data),
    block: (reply, page, block) => call(reply, `${name}Block`, page, block)
  }
}
