// Renders through a reply's decorators, whatever a registration has named them.
import type { FastifyReply } from 'fastify'
import type { Suite } from '../app/suite.js'
import type { Views } from '../app/views.js'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'

export interface NamedViews {
  page (reply: FastifyReply, page: unknown, data?: object): Promise<string>
  block (reply: FastifyReply, page: unknown, block: string): Promise<string>
}

export function propertyNameOf ({ settings }: Views): string {
  return settings.given.propertyName ?? 'view'
}

/** The registration with this `propertyName`, or else the first. */
export function viewsFor (suite: Suite, wanted?: string): NamedViews {
  const views = suite.views.find(each => wanted === undefined || wanted === propertyNameOf(each))
  if (views === undefined) {
    const names = suite.views.map(propertyNameOf).map(show).join(' or ')
    throw fault('FST_TH_OPTION', `The option \`propertyName\` is ${show(wanted)}.`, `Make it ${names}.`)
  }

  const name = propertyNameOf(views)
  const asyncName = views.settings.given.asyncPropertyName ?? `${name}Async`
  return {
    page: (reply, page, data) => callDecorator(reply, asyncName, page, data),
    block: (reply, page, block) => callDecorator(reply, `${name}Block`, page, block)
  }
}

function callDecorator (reply: FastifyReply, name: string, ...args: unknown[]): Promise<string> {
  return Reflect.get(reply, name).apply(reply, args)
}
