// <editor> and <display>: a whole field, group or list, through the template that fits it.
import type { HelperContext } from '../../helpers/helper-context.js'
import type { Attributes } from '../../html/attributes.js'
import { html } from '../../html/html.js'
import type { Markup } from '../../html/markup.js'
import { readName } from '../../html/read.js'
import { getOrMake } from '../../support/maps.js'
import type { ModelEntry } from '../entries.js'
import type { ModelField } from '../model.js'
import { isSecret } from '../print.js'
import type { Settings } from '../settings.js'
import { chooser } from './choices.js'
import { inside } from './form.js'
import { FIELD_COST, scopeAround, withScope, type Scope } from './scope.js'
import { applies, FieldView } from './view.js'

type Folder = 'editors' | 'displays'
type ByControl = Map<string | undefined, string[]>

const OWN_ATTRIBUTES = ['for', 'form', 'template', 'label', 'options']
const FALLBACKS: Record<string, string[]> = { integer: ['number'], json: ['textarea', 'string'] }

/** For each folder, the templates to try for a field, by its control. Every row of a list asks for the same. */
const knownFiles = { editors: new WeakMap<ModelField, ByControl>(), displays: new WeakMap<ModelField, ByControl>() }

export function wholeField (context: HelperContext, settings: Settings): Markup | null | Promise<Markup | null> {
  if (!isWritten(context.attrs, 'form')) return render(context, scopeAround(context))

  return withScope(context.attrs.get('form'), context, settings, scope => {
    return inside(context, scope, () => html`${render(context, scope)}`)
  })
}

/** `for="{{ typo }}"` is a mistake, and not a wish for the whole form. */
function isWritten (attrs: Attributes, name: string): boolean {
  if (attrs.get(name) !== undefined) return true

  for (const [written] of attrs) {
    if (written.toLowerCase() === name) return true
  }
  return false
}

function render (context: HelperContext, scope: Scope): Markup | null {
  const { attrs, tag } = context
  const entry = scope.entry(isWritten(attrs, 'for') ? attrs.get('for') : '')
  if (scope.accessTo(entry) === 'hide') return null

  if (tag === 'editor') {
    const { edited, revealed } = scope.printed
    if (revealed.has(entry) && edited.has(entry)) return null

    edited.add(entry)
    if (attrs.has('id')) scope.ids.renamed.set(scope.ids.of(entry), String(attrs.get('id')))
  } else if (!applies(entry, scope)) {
    return null
  }
  scope.spend(FIELD_COST)

  const folder = tag === 'editor' ? 'editors' : 'displays'
  const options = attrs.get('options')
  const files = attrs.has('template')
    ? filesOf(folder, [readName(attrs, 'template', `Name a template in ${folder}/.`)])
    : filesFor(entry, folder, options !== undefined)

  return context.partial(files, {
    field: new FieldView(entry, scope, { label: attrs.get('label'), options }),
    attrs: attrs.without(OWN_ATTRIBUTES)
  })
}

function filesFor (entry: ModelEntry, folder: Folder, hasOptions: boolean): string[] {
  const { field } = entry
  const control = controlFor(entry, hasOptions)

  return getOrMake(getOrMake(knownFiles[folder], field, () => new Map()), control, () => {
    const names = [field.template, field.format, control, field.kind, ...FALLBACKS[field.kind] ?? []]
    return filesOf(folder, names.filter(name => name !== undefined))
  })
}

/** The first of each pair takes the app's extension, which need not be that of our own file. */
function filesOf (folder: Folder, names: string[]): string[] {
  return names.flatMap(name => [`${folder}/${name}`, `${folder}/${name}.njk`])
}

/** What the type alone would get wrong. */
function controlFor ({ field, typed, value }: ModelEntry, hasOptions: boolean): string | undefined {
  if (field.kind === 'object') return undefined

  const { file, options, choices } = chooser(field)
  if (file !== undefined) return 'file'

  const isOffered = hasOptions || options !== undefined
  if (field.kind === 'array') {
    return isOffered || (field.constraints.uniqueItems && choices !== undefined) ? 'checkboxes' : undefined
  }
  if (isOffered || choices !== undefined) return 'select'

  // An <input> would not show the line breaks of a saved text.
  const text = typed ?? value
  const hasLines = typeof text === 'string' && /[\r\n]/.test(text)
  return hasLines && field.kind === 'string' && !isSecret(field) ? 'textarea' : undefined
}
