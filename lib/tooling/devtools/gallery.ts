// What the gallery shows, and the documents in its frames.
import { extname } from 'node:path'
import type { FastifyReply } from 'fastify'
import type { Suite } from '../../app/suite.js'
import type { Views } from '../../app/views.js'
import { Html } from '../../html/markup.js'
import type { Pages } from '../../reply/pages.js'
import { describeLocation } from '../../support/errors.js'
import { catalogOf, type ComponentDoc } from '../catalog.js'
import type { TemplateFile } from '../check/file.js'
import { Results, type Finding } from '../check/problems.js'
import { Project } from '../check/project.js'
import { checkTemplates } from '../check/run.js'
import { propertyNameOf, viewsFor } from '../views-for.js'
import { frameHead, frameTemplate, pushedStacks } from './example-frame.js'
import { examplePaths, examplesFile, examplesIn, type Example } from './examples.js'
import { highlight } from './highlight.js'

interface ShownComponent {
  doc: ComponentDoc
  examples: TemplateFile | undefined
  /** The `propertyName` of its registration, unless that is the first. */
  view: string | undefined
}

export class Gallery {
  /** `layout` is the app's template around each example. */
  constructor (private readonly suite: Suite, private readonly layout: string | undefined) {}

  async components (): Promise<object[]> {
    const byPath = new Map<string, object>()

    for (const [index, views] of this.suite.views.entries()) {
      const project = freshProject(views)
      const view = index === 0 ? undefined : propertyNameOf(views)

      // Registrations in one context share their packages, and may share a root.
      const docs = catalogOf(project).filter(({ file }) => !byPath.has(file.path))
      const components = docs.map(doc => ({ doc, examples: examplesFile(project, doc.file.path), view }))
      const findings = await findProblems(project, components)

      for (const component of components) {
        byPath.set(component.doc.file.path, describeComponent(project, component, findings))
      }
    }
    return [...byPath.values()]
  }

  /** One example as a document, rendered as a page of the app is. Undefined if the query names none. */
  async example (reply: FastifyReply, rendered: Pages, query: Record<string, unknown>): Promise<string | undefined> {
    const views = this.suite.views.find(each => query.view === undefined || query.view === propertyNameOf(each))
    if (views === undefined || typeof query.component !== 'string') return undefined

    const project = freshProject(views)
    const path = views.components.paths().get(query.component)
    const file = path === undefined ? undefined : examplesFile(project, path)
    if (file === undefined) return undefined

    const example = examplesIn(project, file).find(({ block }) => block === query.name)
    if (example === undefined) return undefined

    const { page, block } = viewsFor(this.suite, propertyNameOf(views))
    // By its name it would get the app's `viewExt`, which a package's file need not have.
    const compiled = await views.engine.templates.find(file.path)
    const template = views.engine.templates.expose(compiled!)
    const rendering = example.block === undefined ? page(reply, template) : block(reply, template, example.block)
    const body = new Html(await rendering)
    const title = `${views.components.prefix}${query.component}: ${example.title}`

    const isFirst = views === this.suite.views[0]
    if (this.layout !== undefined && isFirst) return page(reply, this.layout, { example: body, title })

    const head = frameHead(title, rendered)
    // A push that no stack prints leaves a warning.
    const stacks = rendered.warnings().length === 0 ? [] : pushedStacks(project, file)
    return page(reply, { raw: frameTemplate(project, stacks) }, { example: body, head })
  }
}

function freshProject (views: Views): Project {
  views.engine.refresh()
  return new Project(views, true)
}

async function findProblems (project: Project, components: ShownComponent[]): Promise<Finding[]> {
  const files = components.flatMap(({ doc, examples }) => examples === undefined ? [doc.file] : [doc.file, examples])
  const results = new Results()
  await checkTemplates(project, files.map(({ path }) => path), results)
  return results.findings.list()
}

function describeComponent (project: Project, component: ShownComponent, findings: Finding[]): object {
  const { doc, view } = component
  const { source, path } = doc.file
  const problems = findings.filter(finding => belongsTo(component, finding))
  const examples = component.examples === undefined ? [] : examplesIn(project, component.examples)

  return {
    ...doc,
    id: view === undefined ? doc.tag : `${view}-${doc.tag}`,
    template: source.name,
    lines: highlight(source.text),
    problems: problems.map(finding => ({ ...finding, place: describeLocation(finding) })),
    examplesTemplate: project.engine.loader.nameOf(examplePaths(project, path)[0]!),
    examples: examples.map(example => describeExample(component, example))
  }
}

function describeExample ({ doc, view }: ShownComponent, { block, title, description, text }: Example): object {
  const query = new URLSearchParams({ component: doc.name })
  if (block) query.set('name', block)
  if (view) query.set('view', view)
  return { title, description, lines: highlight(text), url: `example?${query}` }
}

/** Whether a problem is in the component, its examples or its client code. */
function belongsTo ({ doc, examples }: ShownComponent, { path = '' }: Finding): boolean {
  if (path === examples?.path) return true

  const stem = doc.file.path.slice(0, -extname(doc.file.path).length)
  return path.startsWith(stem) && /^\.(?:client\.)?\w+$/.test(path.slice(stem.length))
}
