// The work of each command, on folders alone or on an app.
import type { PluginContext } from '../../app/contexts.js'
import { isInside, listFiles } from '../../support/paths.js'
import { checkContexts, checkFolders, type Outcome } from '../check/index.js'
import { Project, unreadableFolders } from '../check/project.js'
import { shortPath } from '../check/report.js'
import { htmlData, type HtmlData } from '../html-data.js'
import { standaloneViews } from '../standalone.js'
import { usage, type Job } from './arguments.js'

/** It crosses from one process to another, so it is plain data. */
export type Result = Outcome | { data: HtmlData } | { failure: [problem: string, fix: string] }

export async function onFolders (job: Job): Promise<Result> {
  const { folders, components: dir, prefix } = job
  const views = standaloneViews({ root: folders, viewExt: job.ext ?? guessExtension(folders), components: { dir, prefix } })
  const project = new Project(views, false)
  refuseEmpty([project], folders)
  return job.command === 'check' ? checkFolders(views) : { data: htmlData([project]) }
}

export async function onApp ({ command, folders }: Job, contexts: readonly PluginContext[]): Promise<Result> {
  const projects = contexts.flatMap(({ suite }) => suite.views.map(views => new Project(views, true)))
  const roots = [...new Set(projects.flatMap(project => project.folders()))]
  const stray = folders.find(folder => !roots.some(root => root === folder || isInside(root, folder) || isInside(folder, root)))
  if (stray !== undefined) throw usage(`The app has no templates in ${shortPath(stray)}.`, `Leave the folder out, or give one of: ${roots.map(shortPath).join(', ')}.`)
  refuseEmpty(projects, folders.length > 0 ? folders : roots)
  return command === 'check' ? checkContexts(contexts, folders.length > 0 ? folders : undefined) : { data: htmlData(projects) }
}

/** An app whose templates all end in `.html` has components that do too. */
function guessExtension (folders: string[]): string | undefined {
  const names = folders.flatMap(folder => listFiles(folder))
  return ['njk', 'html', 'nunjucks'].find(extension => names.some(name => name.endsWith(`.${extension}`)))
}

/** "No problems" must never mean that nothing was looked at. */
function refuseEmpty (projects: Project[], folders: string[]): void {
  if (projects.some(project => folders.some(folder => project.templatesIn(folder).length > 0))) return
  for (const [path, error] of folders.flatMap(folder => [...unreadableFolders(folder)])) throw usage(`${shortPath(path)}: ${error.problem}`, error.fix)
  throw usage(`There are no templates in ${folders.map(shortPath).join(', ')}.`, 'Give the folder that has them; if they do not end in .njk or .html, give --ext or --app too.')
}
