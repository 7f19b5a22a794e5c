// The work of each command, on folders alone or on an app.
import type { PluginContext } from '../../app/contexts.js'
import { listFiles } from '../../support/paths.js'
import { unreadableFolders } from '../check/folders.js'
import { checkContexts, checkFolders } from '../check/index.js'
import { ownFolders } from '../check/packages.js'
import type { Outcome, StrictOptions } from '../check/problems.js'
import { overlap, Project } from '../check/project.js'
import { shortPath } from '../check/report.js'
import { htmlData, type HtmlData } from '../html-data.js'
import { standaloneViews } from '../standalone.js'
import { usage, type Job } from './arguments.js'

/** It crosses from one process to another, so it is plain data. */
export type Result = Outcome | { data: HtmlData } | { failure: [problem: string, fix: string] }

export async function onFolders (job: Job): Promise<Result> {
  const { folders, components: dir, prefix } = job
  const own = ownFolders(folders)
  const viewExt = job.ext ?? guessExtension(own)
  const views = standaloneViews({ root: folders, viewExt, components: { dir, prefix } })

  const project = new Project(views, false)
  if (job.command === 'html-data') return describeTags([project], folders)

  if (project.startingTemplates().length === 0) throw noTemplates(own)
  return checkFolders(views, strictOptions(job))
}

export async function onApp (job: Job, contexts: readonly PluginContext[]): Promise<Result> {
  const projects = contexts.flatMap(({ suite }) => suite.views.map(views => new Project(views, true)))
  const roots = [...new Set(projects.flatMap(project => project.roots()))]
  for (const folder of job.folders) refuseUnrelated(folder, roots)

  const folders = job.folders.length > 0 ? job.folders : undefined
  if (job.command === 'html-data') return describeTags(projects, folders ?? roots)
  if (projects.some(project => project.startingTemplates(folders).length > 0)) {
    return checkContexts(contexts, { folders, strict: strictOptions(job) })
  }

  const startingRoots = new Set(projects.flatMap(project => project.startingRoots()))
  throw noTemplates(folders ?? [...startingRoots])
}

function strictOptions ({ strict, project }: Job): StrictOptions | undefined {
  return strict ? { project } : undefined
}

function describeTags (projects: Project[], folders: string[]): Result {
  const hasTemplates = projects.some(project => folders.some(folder => project.templatesIn(folder).length > 0))
  if (!hasTemplates) throw noTemplates(folders)
  return { data: htmlData(projects) }
}

/** An app whose templates all end in `.html` has components that do too. */
function guessExtension (folders: string[]): string | undefined {
  const names = folders.flatMap(folder => listFiles(folder))
  return ['njk', 'html', 'nunjucks'].find(extension => names.some(name => name.endsWith(`.${extension}`)))
}

function refuseUnrelated (folder: string, roots: string[]): void {
  if (roots.some(root => overlap(root, folder))) return

  const fix = `Leave the folder out, or give one of: ${roots.map(shortPath).join(', ')}.`
  throw usage(`The app has no templates in ${shortPath(folder)}.`, fix)
}

/** "No problems" must never mean that nothing was looked at. */
function noTemplates (folders: string[]): Error {
  const [unreadable] = unreadableFolders(folders)
  if (unreadable !== undefined) {
    const [path, { problem, fix }] = unreadable
    return usage(`${shortPath(path)}: ${problem}`, fix)
  }

  const fix = 'Give the folder that has them; if they do not end in .njk or .html, give --ext or --app too.'
  return usage(`There are no templates in ${folders.map(shortPath).join(', ')}.`, fix)
}
