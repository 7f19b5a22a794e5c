// Without the app, `th-for` and `<editor>` are plain HTML. To check their names, templates are read as if it had forms.
import { registrarFor } from '../../app/registrar.js'
import { Project } from '../check/project.js'
import { standaloneViews } from '../standalone.js'

const SELECTORS = ['[th-form]', '[th-for]', '[th-error-for]', 'editor', 'display']

export function withForms (project: Project): Project {
  if (project.knowsApp) return project

  const views = standaloneViews(project.views.settings.given)
  const helpers = registrarFor(views.assets.libraries, register => register(views))
  for (const selector of SELECTORS) helpers.add(selector, () => undefined)
  return new Project(views, false, project.unsaved)
}
