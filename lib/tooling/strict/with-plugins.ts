// Without the app, `th-for` and `<cache>` are plain HTML. To follow them, templates are read as if it had our plugins.
import { registrarFor } from '../../app/registrar.js'
import type { Views } from '../../app/views.js'
import { addPluginTag, TAG_PLUGINS } from '../check/plugin-tags.js'
import { Project } from '../check/project.js'
import { standaloneViews } from '../standalone.js'

const SELECTORS = ['[th-form]', '[th-for]', '[th-error-for]', 'editor', 'display']
const MAY_HAVE_TAGS = /th-(?:error-)?for|editor|display|cache|defer/i

/** A second reading of the same templates, which leaves the first as it is. */
export function withPlugins (project: Project): Project {
  if (project.knowsApp) return project

  const views = standaloneViews(project.views.settings.given)
  addTags(views)
  return new Project(views, false, project.unsaved)
}

/** For a project that has had its ordinary check. Only the templates that may read differently are read again. */
export function addPlugins (project: Project, paths: Iterable<string>): void {
  if (project.knowsApp) return

  const changed = [...paths].filter(path => MAY_HAVE_TAGS.test(project.file(path).source.text))
  addTags(project.views)
  for (const path of changed) project.forget(path)
}

function addTags (views: Views): void {
  const helpers = registrarFor(views.assets.libraries, register => register(views))
  for (const selector of SELECTORS) helpers.add(selector, () => undefined)
  for (const plugin of TAG_PLUGINS) addPluginTag(views, plugin)
}
