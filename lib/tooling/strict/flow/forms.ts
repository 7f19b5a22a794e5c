// Holds the names in `th-for`, `<editor for>` and the like against the form around them.
import type { HelperNode } from '../../../template/parse/nodes.js'
import { dataOf, missingField, type MissingField } from '../types/fields.js'
import { present, stringsOf, type Value } from '../types/value.js'
import type { GivenAttribute, GivenAttributes } from './attributes.js'
import { listNames, suggest } from './near-miss.js'
import { fail, pass, type Visit } from './visit.js'

const UNKNOWN_FIELD = 'FST_TH_UNKNOWN_FIELD'
const WHOLE_FIELDS = ['editor', 'display']

/** Gives the data of the form that the tag and its body stand in. */
export function checkFields (visit: Visit, node: HelperNode, attributes: GivenAttributes): Value {
  const isWholeField = WHOLE_FIELDS.includes(node.name)
  const own = attributes.valueOf(isWholeField ? 'form' : 'th-form')
  const form = own === undefined ? visit.form : dataOf(own)

  const names = isWholeField ? ['for'] : ['th-for', 'th-error-for']
  for (const attribute of names.flatMap(name => attributes.named(name))) checkField(visit, attribute, form)
  return form
}

function checkField (visit: Visit, { node, value }: GivenAttribute, form: Value): void {
  if (node === undefined || present(form).length === 0) return

  const { readOnlyFields } = visit.flow.app
  for (const name of stringsOf(value) ?? []) {
    const missing = missingField(form, name)
    if (missing === undefined || readOnlyFields.has(missing.key)) continue
    return fail(visit, node, UNKNOWN_FIELD, () => [`The form has no field "${name}".`, fixFor(missing)])
  }
  pass(visit, node, UNKNOWN_FIELD)
}

function fixFor ({ key, known }: MissingField): string {
  const otherwise = known.length === 0 ? `Leave out \`${key}\`, or name a row.` : `Use one of: ${listNames(known)}.`
  return suggest(key, known, otherwise)
}
