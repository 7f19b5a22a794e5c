// What the gallery shows, and the documents in its frames.
import { extname } from 'node:path'
import type { FastifyReply } from 'fastify'
import type { Suite } from '../../app/suite.js'
import type { Pages } from '../../reply/pages.js'
import { html } from '../../html/html.js'
import { Html } from '../../html/markup.js'
import { describeLocation } from '../../support/errors.js'
import { isHelper, walk } from '../../template/parse/tree.js'
import { catalogOf, type CatalogEntry } from '../catalog.js'
import { literalBags } from '../check/attributes.js'
import type { TemplateFile } from '../check/file.js'
import type { Finding } from '../check/problems.js'
import { Project } from '../check/project.js'
import { checkTemplates, newTally } from '../check/run.js'
import { delimitersOf } from '../check/tag-text.js'
import { viewsFor } from '../views-for.js'
import { examplePaths, examplesFile, examplesIn } from './examples.js'
import { highlight } from './highlight.js'

export class Gallery {
  /** `layout` is the app's template around each example. */
  constructor (private readonly suite: Suite, private readonly layout: string | undefined) {}

  async components (): Promise<object[]> {
    const shown = new Map<string, object>()
    for (const [index, { settings }] of this.suite.views.entries()) {
      const project = this.#project(index)
      // Registrations in one context share their packages, and may share a root.
      const catalog = catalogOf(project).filter(({ file }) => !shown.has(file.path)).map(entry => ({ entry, examples: examplesFile(project, entry.file.path) }))
      const tally = newTally()
      await checkTemplates(project, catalog.flatMap(({ entry, examples }) => [entry.file.path, examples?.path ?? []].flat()), tally)
      const findings = tally.findings.list()
      const view = index === 0 ? undefined : settings.given.propertyName ?? 'view'
      for (const { entry, examples } of catalog) shown.set(entry.file.path, describe(project, entry, examples, findings, view))
    }
    return [...shown.values()]
  }

  /** One example as a document, rendered as a page of the app is. Undefined if the query names none. */
  async example (reply: FastifyReply, rendered: Pages, query: Record<string, unknown>): Promise<string | undefined> {
    const index = query.view === undefined ? 0 : this.suite.views.findIndex(({ settings }) => (settings.given.propertyName ?? 'view') === query.view)
    if (index === -1) return undefined
    const project = this.#project(index)
    const path = project.views.components.paths().get(query.component as string)
    const file = path === undefined ? undefined : examplesFile(project, path)
    const example = file && examplesIn(project, file).find(({ block }) => block === query.name)
    if (file === undefined || example === undefined) return undefined

    const { page, block } = viewsFor(this.suite, query.view as string | undefined)
    // By its name it would get the app's `viewExt`, which a package's file need not have.
    const template = project.engine.templates.expose((await project.engine.templates.find(file.path))!)
    const body = new Html(await (example.block === undefined ? page(reply, template) : block(reply, template, example.block)))
    const title = `${project.views.components.prefix}${String(query.component)}: ${example.title}`
    if (this.layout !== undefined && index === 0) return page(reply, this.layout, { example: body, title })
    const head = html`<title>${title}</title><link rel="stylesheet" href="frame.css"${new Html(rendered.collector.printer.secrets.styleNonce)}>`
    return page(reply, { raw: frame(project, rendered.warnings().length === 0 ? [] : pushedStacks(project, file)) }, { example: body, head })
  }

  #project (index: number): Project {
    const views = this.suite.views[index]!
    views.engine.refresh()
    return new Project(views, true)
  }
}

/** `view` names any registration but the first. */
function describe (project: Project, entry: CatalogEntry, examples: TemplateFile | undefined, findings: Finding[], view: string | undefined): object {
  const { file, tag, name } = entry
  // Its examples and its client code have names that start like its own.
  const stem = file.path.slice(0, -extname(file.path).length)
  const isOwn = ({ path = '' }: Finding): boolean => path === examples?.path || (path.startsWith(stem) && /^\.(?:client\.)?\w+$/.test(path.slice(stem.length)))
  return {
    ...entry,
    id: view === undefined ? tag : `${view}-${tag}`,
    template: file.source.name,
    lines: highlight(file.source.text),
    problems: findings.filter(isOwn).map(finding => ({ ...finding, place: describeLocation(finding) })),
    examplesTemplate: project.engine.loader.nameOf(examplePaths(project, file.path)[0]!),
    examples: (examples === undefined ? [] : examplesIn(project, examples)).map(({ block, text, ...example }) => ({
      ...example,
      lines: highlight(text),
      url: `example?${new URLSearchParams({ component: name, ...block && { name: block }, ...view && { view } })}`
    }))
  }
}

/** The layout for an app that gives none, in the app's delimiters. */
function frame ({ engine }: Project, stacks: string[]): string {
  const { VARIABLE_START: start, VARIABLE_END: end } = delimitersOf(engine.env.opts)
  const print = (name: string): Html => new Html(`${start} ${name} ${end}`)
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">${print('head')}</head>
<body>${print('example')}${stacks.map(name => html`<stack name="${name}" />`)}</body></html>`.toString()
}

/** The stacks that components push to, as a dialog does. With no layout, nothing else would print them. */
function pushedStacks (project: Project, examples: TemplateFile): string[] {
  const names = new Set<string>()
  for (const { tree } of [examples, ...[...project.views.components.paths().values()].map(path => project.file(path))]) {
    walk(tree, node => {
      const name = isHelper(node) && node.name === 'push' ? literalBags(node)[0]!.get('to') : undefined
      if (typeof name === 'string') names.add(name)
    })
  }
  return [...names]
}
