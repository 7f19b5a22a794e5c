// Makes each macro of govuk-frontend a component, whose attributes are the macro's options.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { FastifyRequest } from 'fastify'
import type { Registrar } from '../../app/registrar.js'
import type { Attributes } from '../../html/attributes.js'
import { isRecord } from '../../support/checks.js'
import { getOrMake } from '../../support/maps.js'
import { ownPath } from '../../support/own-files.js'

export type Params = Record<string, unknown>

/** An item of `request.nav`. */
interface Link {
  title: unknown
  url?: string
  active?: boolean
  current?: boolean
  children?: Link[]
}

interface Navigation {
  menu (options: { depth: number }): Promise<Link[]>
  breadcrumbs (): Promise<Link[]>
}

/** `folder` has a folder for each macro. */
export function addComponents (helpers: Registrar, folder: string): void {
  const optionTypes = new Map<string, Map<string, string>>()

  helpers.addComponents({ namespace: 'govuk', root: ownPath('forms/govuk/components') })
  helpers.addFunction('govukParams', (_context, name: string, attrs: Attributes, body?: unknown, defaults?: Params) => {
    const types = getOrMake(optionTypes, name, () => readOptionTypes(join(folder, name, 'macro-options.json')))
    return { ...defaults, ...paramsOf(attrs, types), ...body ? { html: body } : {} }
  })

  helpers.addFunction('govukLinks', (_context, links: Link[]) => links.map(linkParams))
  helpers.addFunction('govukTrail', (_context, links: Link[]) => trailParams(links))

  helpers.component('govuk.breadcrumbs', {
    load: async (props, { request }) => ({ trail: props.items ? [] : await navigationOf(request)?.breadcrumbs() ?? [] })
  })
  helpers.component('govuk.service-navigation', {
    load: async (props, { request }) => ({ menu: props.navigation ? [] : await firstLevel(request) })
  })
}

function readOptionTypes (path: string): Map<string, string> {
  const options: Array<{ name: string, type: string }> = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : []
  return new Map(options.map(({ name, type }) => [name, type]))
}

/** `is-start-button` is the option `isStartButton`. What is no option becomes an attribute of the element. */
function paramsOf (attrs: Attributes, types: Map<string, string>): Params {
  const params: Params = {}
  const attributes: Params = {}

  for (const [name, value] of attrs) {
    const option = name === 'class' ? 'classes' : name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())
    const type = types.get(option)

    if (type === undefined) attributes[name] = asAttribute(name, value)
    else params[option] = asOption(value, type)
  }

  const written = params.attributes
  params.attributes = isRecord(written) ? { ...attributes, ...written } : attributes
  return params
}

/** An attribute with no `{{ }}` is text. */
function asOption (value: unknown, type: string): unknown {
  if (typeof value !== 'string') return value
  if (type === 'boolean') return value !== 'false'
  if (type === 'integer' && /^\d+$/.test(value)) return Number(value)
  // `label="Name"` is short for `{ text: "Name" }`.
  return type === 'object' ? { text: value } : value
}

export function asAttribute (name: string, value: unknown): Params {
  const isSpelledOut = typeof value === 'boolean' && name.startsWith('aria-')
  return { value: isSpelledOut ? String(value) : value, optional: true }
}

function navigationOf (request: FastifyRequest | undefined): Navigation | undefined {
  return (request as { nav?: Navigation } | undefined)?.nav
}

/** The service's name links to the home page, so where all routes stand under that, they are the menu. */
async function firstLevel (request: FastifyRequest | undefined): Promise<Link[]> {
  const roots = await navigationOf(request)?.menu({ depth: 2 }) ?? []
  return roots.length === 1 ? roots[0]?.children ?? [] : roots
}

function linkParams ({ title, url, active, current }: Link): Params {
  return { text: title, href: url, active, current }
}

/** GOV.UK's breadcrumbs end with the page above this one. */
function trailParams (links: Link[]): Params[] {
  return links.filter(({ current }) => !current).map(({ title, url }) => ({ text: title, href: url }))
}
