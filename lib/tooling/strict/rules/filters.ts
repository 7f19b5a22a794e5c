// Without the app, finds the filters that are a slip away from one that is built in or that a source file adds.
import { fault, type TagHelpersError } from '../../../support/errors.js'
import { walk } from '../../../template/parse/tree.js'
import type { TemplateFile } from '../../check/file.js'
import type { Project } from '../../check/project.js'
import type { AppTypes } from '../app-types.js'
import { nearMiss, suggest } from '../flow/near-miss.js'

export function misspeltFilters (project: Project, app: AppTypes, file: TemplateFile): TagHelpersError[] {
  const errors: TagHelpersError[] = []
  if (project.knowsApp || app.mayHaveOtherGlobals || app.filters.isOpen) return errors

  const known = [...Object.keys(project.engine.env.filters), ...app.filters.members.keys()]
  walk(file.tree, node => {
    if (node.typename !== 'Filter' || known.includes(node.name.value)) return

    const name = node.name.value
    if (nearMiss(name, known) === undefined) return

    const error = fault('FST_TH_UNKNOWN_FILTER', `There is no filter \`${name}\`.`, suggest(name, known, ''))
    errors.push(file.source.errorAt(node, error))
  })
  return errors
}
