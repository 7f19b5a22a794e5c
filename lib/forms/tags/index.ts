// Registers the form tags, through the same API as a user's helpers.
import type { FastifyRequest } from 'fastify'
import type { Registrar } from '../../app/registrar.js'
import type { Helper } from '../../helpers/helper.js'
import { html } from '../../html/html.js'
import { ownPath } from '../../support/own-files.js'
import type { Settings } from '../settings.js'
import { input, select, textarea } from './controls.js'
import { whole } from './editor.js'
import { element, errorFor, errorSummary, form, label } from './form.js'
import { after, notAForm, scopeAround } from './scope.js'

const FOR = { 'th-for': 'The name of the field, such as `links[0].url`.' }
const OPTIONS = { options: 'Choices in place of the schema\'s: values, `{ value, label }` objects, or a dict of labels.' }
const WHOLE = {
  for: 'The name of the field. With none, the whole form.',
  form: 'The form, outside an element with `th-form`.',
  template: 'The name of the template to use.',
  label: 'A label in place of the schema\'s.',
  ...OPTIONS
}

export function addFormTags (helpers: Registrar, settingsFor: (request: FastifyRequest | undefined) => Settings): void {
  helpers.addTemplates(ownPath('forms/templates'))
  helpers.add('[th-form]', context => form(context, settingsFor(context.request)), {
    last: true,
    check: attrs => { if (attrs.has('th-form')) throw notAForm(attrs.get('th-form')) },
    description: 'Ties the tags inside to a form. A <form> gets its method, action and CSRF field.',
    attributes: { 'th-form': '`request.form`, or what `from` returns.' }
  })
  helpers.add('label[th-for]', label, { last: true, description: 'The label of a field.', attributes: FOR })
  helpers.add('input[th-for]', control(input), { last: true, description: 'A control with the name, type, value and constraints of a field.', attributes: FOR })
  helpers.add('textarea[th-for]', control(textarea), { last: true, description: 'A text area with the name, value and constraints of a field.', attributes: FOR })
  helpers.add('select[th-for]', control(select), {
    last: true, description: 'A list with the name, options and value of a field.', attributes: { ...FOR, ...OPTIONS }
  })
  helpers.add('[th-error-for]', errorFor, { last: true, description: 'The messages of one field.', attributes: { 'th-error-for': FOR['th-for'] } })
  helpers.add('[th-error-summary]', errorSummary, { last: true, description: 'All messages of the form, each linked to its field. A body is the heading.' })
  for (const [name, verb] of [['editor', 'edit'], ['display', 'read']] as const) {
    helpers.add(name, context => whole(context, settingsFor(context.request)), {
      check: attrs => { if (attrs.has('form')) throw notAForm(attrs.get('form')) },
      description: `A field, group or list to ${verb}.`,
      attributes: WHOLE
    })
  }
}

function control (build: typeof select): Helper {
  return context => {
    const scope = scopeAround(context)
    const entry = scope.entry(context.attrs.get('th-for'))
    if (scope.accessTo(entry) === 'hide') return null
    const print = (written: unknown): ReturnType<Helper> => {
      const { attrs, content, extra = [] } = build(entry, context.attrs.without('th-for'), scope, String(written))
      // A bag lets the element's other helpers run.
      return content === undefined && extra.length === 0 ? attrs : html`${element(context.tag, attrs, content)}${extra}`
    }
    return context.tag === 'input' ? print('') : after(context.settle(context.content()), print)
  }
}
