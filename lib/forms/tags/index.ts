// Registers the form tags, through the same API as a user's helpers.
import type { Registrar } from '../../app/registrar.js'
import type { HelperContext } from '../../helpers/helper-context.js'
import type { Helper, HelperResult } from '../../helpers/helper.js'
import type { Attributes } from '../../html/attributes.js'
import { html } from '../../html/html.js'
import { unlessTaken } from '../../support/errors.js'
import { ownPath } from '../../support/own-files.js'
import { after } from '../../support/promises.js'
import type { Control } from './control.js'
import { wholeField } from './editor.js'
import { element, form } from './form.js'
import { input } from './input.js'
import { errorFor, errorSummary, label } from './messages.js'
import { findPart, partInput } from './parts.js'
import { notAForm, scopeAround, type SettingsFor } from './scope.js'
import { select, textarea } from './select.js'
import { csrfToken, guardedForm } from './token.js'

const NAME = 'The name of the field, such as `links[0].url`.'
const FOR = { 'th-for': NAME }
const OPTIONS = {
  options: 'Choices in place of the schema\'s: values, `{ value, label }` objects, or a dict of labels.'
}
const WHOLE = {
  for: 'The name of the field. With none, the whole form.',
  form: 'The form, outside an element with `th-form`.',
  template: 'The name of the template to use.',
  label: 'A label in place of the schema\'s.',
  ...OPTIONS
}

export function addFormTags (helpers: Registrar, settingsFor: SettingsFor): void {
  function add (selector: string, helper: Helper, description: string, attributes?: Record<string, string>): void {
    helpers.add(selector, helper, { last: true, description, attributes })
  }

  helpers.addTemplates(ownPath('forms/templates'))

  helpers.add('[th-form]', context => form(context, settingsFor(context.request)), {
    last: true,
    check: attrs => refuseText(attrs, 'th-form'),
    description: 'Ties the tags inside to a form. A <form> gets its method, action and CSRF field.',
    attributes: { 'th-form': '`request.form`, or what `from` returns.' }
  })

  add('label[th-for]', label, 'The label of a field.', FOR)
  add('input[th-for]', inputTag, 'A control with the name, type, value and constraints of a field.', FOR)
  add('textarea[th-for]', withBody(textarea), 'A text area with the name, value and constraints of a field.', FOR)
  add('select[th-for]', withBody(select), 'A list with the name, options and value of a field.', { ...FOR, ...OPTIONS })
  add('[th-error-for]', errorFor, 'The messages of one field.', { 'th-error-for': NAME })
  add('[th-error-summary]', errorSummary, 'All messages of the form, each linked to its field. A body is the heading.')

  for (const [name, verb] of [['editor', 'edit'], ['display', 'read']] as const) {
    helpers.add(name, context => wholeField(context, settingsFor(context.request)), {
      check: attrs => refuseText(attrs, 'form'),
      description: `A field, group or list to ${verb}.`,
      attributes: WHOLE
    })
  }
}

/** Apps have made their own under these names, and keep them. So call this once all plugins have loaded. */
export function addTokenTags (helpers: Registrar, settingsFor: SettingsFor): void {
  unlessTaken(() => helpers.addFunction('csrfToken', context => csrfToken(context, settingsFor(context.request))))

  unlessTaken(() => helpers.add('form[th-csrf]', context => guardedForm(context, settingsFor(context.request)), {
    last: true,
    description: 'Adds the CSRF field to a form.'
  }))
}

/** The checker knows only the attributes that are literal text, and no form is. */
function refuseText (attrs: Attributes, name: string): void {
  if (attrs.has(name)) throw notAForm(attrs.get(name))
}

function inputTag (context: HelperContext): HelperResult {
  const { attrs } = context
  const scope = scopeAround(context)
  const name = attrs.get('th-for')
  const found = findPart(name, scope)
  const entry = found?.entry ?? scope.entry(name)
  if (scope.accessTo(entry) === 'hide') return null

  scope.spend(2)
  return print(context, found ? partInput(entry, found.part, attrs, scope) : input(entry, attrs, scope))
}

function withBody (build: typeof select): Helper {
  return context => {
    const scope = scopeAround(context)
    const entry = scope.entry(context.attrs.get('th-for'))
    if (scope.accessTo(entry) === 'hide') return null

    return after(context.settle(context.content()), body => {
      return print(context, build(entry, context.attrs, scope, body.toString()))
    })
  }
}

function print ({ tag }: HelperContext, { attrs, content, extra = [] }: Control): HelperResult {
  // A bag lets the element's other helpers run.
  if (content === undefined && extra.length === 0) return attrs
  return html`${element(tag, attrs, content)}${extra}`
}
