// Without the app, `th-for` and `<editor>` are plain HTML. To check their names, templates are read as if it had forms.
import { registrarFor } from '../../app/registrar.js'
import type { Views } from '../../app/views.js'
import { Project } from '../check/project.js'
import { standaloneViews } from '../standalone.js'

const SELECTORS = ['[th-form]', '[th-for]', '[th-error-for]', 'editor', 'display']
const MAY_HAVE_FORMS = /th-(?:error-)?for|editor|display/i

/** A second reading of the same templates, which leaves the first as it is. */
export function withForms (project: Project): Project {
  if (project.knowsApp) return project

  const views = standaloneViews(project.views.settings.given)
  addFormTags(views)
  return new Project(views, false, project.unsaved)
}

/** For a project that has had its ordinary check. Only the templates that may read differently are read again. */
export function addForms (project: Project, paths: Iterable<string>): void {
  if (project.knowsApp) return

  const changed = [...paths].filter(path => MAY_HAVE_FORMS.test(project.file(path).source.text))
  addFormTags(project.views)
  for (const path of changed) project.forget(path)
}

function addFormTags (views: Views): void {
  const helpers = registrarFor(views.assets.libraries, register => register(views))
  for (const selector of SELECTORS) helpers.add(selector, () => undefined)
}
