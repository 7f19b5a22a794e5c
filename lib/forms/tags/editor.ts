// <editor> and <display>: a whole field, group or list, through the template that fits it.
import type { HelperContext } from '../../helpers/helper-context.js'
import { html } from '../../html/html.js'
import type { Markup } from '../../html/markup.js'
import { readName } from '../../html/read.js'
import type { ModelEntry } from '../entries.js'
import { isSecret } from '../print.js'
import type { Settings } from '../settings.js'
import { inside } from './form.js'
import { scopeAround, withScope, type Scope } from './scope.js'
import { FieldView } from './view.js'

export function whole (context: HelperContext, settings: Settings): Markup | null | Promise<Markup | null> {
  const { attrs } = context
  const names = [...attrs].map(([name]) => name.toLowerCase())
  const render = (scope: Scope): Markup | null => {
    // `for="{{ typo }}"` is a mistake, and not a wish for the whole form.
    const entry = scope.entry(names.includes('for') ? attrs.get('for') : '')
    if (scope.accessTo(entry) === 'hide') return null
    const options = attrs.get('options')
    const folder = `${context.tag}s`
    const templates = attrs.has('template') ? [readName(attrs, 'template', `Name a template in ${folder}/.`)] : templatesFor(entry, options !== undefined)
    return context.partial(templates.flatMap(name => [`${folder}/${name}`, `${folder}/${name}.njk`]), {
      field: new FieldView(entry, scope, { label: attrs.get('label'), options }),
      attrs: attrs.without('for', 'form', 'template', 'label', 'options')
    })
  }
  if (!names.includes('form')) return render(scopeAround(context))
  return withScope(attrs.get('form'), context, settings, scope => inside(context, scope, () => html`${render(scope)}`))
}

function templatesFor (entry: ModelEntry, hasOptions: boolean): string[] {
  const { template, format, kind } = entry.field
  const types = kind === 'integer' ? [kind, 'number'] : kind === 'json' ? [kind, 'textarea', 'string'] : [kind]
  return [template, format, controlFor(entry, hasOptions), ...types].filter(name => name !== undefined)
}

/** What the type alone would get wrong. */
function controlFor ({ field, typed, value }: ModelEntry, hasOptions: boolean): string | undefined {
  if (field.kind === 'array') return hasOptions || (field.constraints.uniqueItems && field.item!.choices !== undefined) ? 'checkboxes' : undefined
  if (field.kind === 'object') return undefined
  if (hasOptions || field.choices !== undefined) return 'select'
  // An <input> would drop the line breaks of a saved text.
  const text = typed ?? value
  return field.kind === 'string' && !isSecret(field) && typeof text === 'string' && /[\r\n]/.test(text) ? 'textarea' : undefined
}
