// Turns `field`, as any editor template gets it, into the options of govuk-frontend's macros.
import type { Registrar } from '../../app/registrar.js'
import type { RenderContext } from '../../helpers/context.js'
import type { Attributes } from '../../html/attributes.js'
import { html } from '../../html/html.js'
import { Html, type Markup } from '../../html/markup.js'
import type { FieldView } from '../tags/view.js'
import { asAttribute, type Params } from './components.js'
import { noteError } from './page.js'

/** The attributes of `<editor>` that are not for the control as they are. */
const OPTIONS = ['id', 'class', 'heading', 'autocomplete']

export function addFieldFunctions (helpers: Registrar): void {
  helpers.addFunction('govukInputParams', inputParams)
  helpers.addFunction('govukChoiceParams', choiceParams)
  helpers.addFunction('govukDateParams', dateParams)
  helpers.addFunction('govukGroupParams', groupParams)
  helpers.addFunction('govukSummaryParams', summaryParams)
  helpers.addFunction('govukRows', (_context, fields: FieldView[]) => fields.flatMap(field => rowsOf(field)))
}

/** The macros indent what they print, which would change a text of several lines. */
function escaped (value: unknown): Markup {
  return new Html(html`${value}`.toString().replace(/\r\n?|\n/g, '&#10;'))
}

/** What all macros for a field take. */
function fieldParams ({ request }: RenderContext, field: FieldView, attrs: Attributes): Params {
  const { errors, description } = field
  if (errors.length > 0) noteError(request, field.say('error'))

  const lines = errors.map((message, index) => index === 0 ? message : html`<br>${message}`)
  return {
    id: attrs.get('id', field.id),
    name: field.name,
    classes: attrs.get('class'),
    hint: description && { html: escaped(description) },
    errorMessage: errors.length > 0 && { html: escaped(lines), visuallyHiddenText: field.say('error') },
    formGroup: { attributes: { 'data-th-field': field.name } }
  }
}

function titleParams (field: FieldView, attrs: Attributes, className: string, size?: string): Params {
  const isPageHeading = attrs.has('heading')
  const shownSize = isPageHeading ? 'l' : size
  return { html: escaped(field.label), isPageHeading, classes: shownSize && `${className}--${shownSize}` }
}

function fieldsetParams (field: FieldView, attrs: Attributes, size?: string): Params {
  return { legend: titleParams(field, attrs, 'govuk-fieldset__legend', size) }
}

function attributesOf (attrs: Attributes, defaults: Params): Params {
  const all = attrs.without(OPTIONS).merge(defaults)
  return Object.fromEntries([...all].map(([name, value]) => [name, asAttribute(name, value)]))
}

/** For `govukInput`, `govukTextarea`, `govukFileUpload` and `govukSelect`. */
function inputParams (context: RenderContext, field: FieldView, attrs: Attributes, control: string): Params {
  const params = { ...fieldParams(context, field, attrs), label: titleParams(field, attrs, 'govuk-label') }
  const autocomplete = attrs.get('autocomplete')

  if (control === 'select') {
    const attributes = attributesOf(attrs, { autocomplete })
    return { ...params, items: selectItems(field), disabled: field.readOnly, attributes }
  }

  const { type, value, inputmode, accept } = field.input
  if (control === 'file') {
    const attributes = attributesOf(attrs, { accept })
    return { ...params, multiple: field.type === 'array', disabled: field.readOnly, attributes }
  }

  const attributes = attributesOf(attrs.without('type', 'inputmode', 'rows'), { readonly: field.readOnly })
  // A parser drops the first line break in a textarea, so it gets one to drop.
  if (control === 'textarea') {
    return { ...params, value: escaped(`\n${field.typed}`), rows: attrs.get('rows'), autocomplete, attributes }
  }

  const shownType = attrs.get('type', type)
  return {
    ...params,
    type: shownType,
    value: value === '' || shownType === 'password' ? undefined : escaped(value),
    inputmode: attrs.get('inputmode', inputmode),
    autocomplete,
    attributes
  }
}

function selectItems (field: FieldView): Params[] {
  const items = field.options.map(({ value, label, selected }) => ({ value, text: label, selected }))
  const isSettled = field.required && items.some(({ selected }) => selected)
  return isSettled || items[0]?.value === '' ? items : [{ value: '', text: '' }, ...items]
}

/** For `govukRadios` and `govukCheckboxes`. `reveals` has the markup under each choice. */
function choiceParams (
  context: RenderContext,
  field: FieldView,
  attrs: Attributes,
  reveals: unknown[],
  isOneBox?: boolean
): Params {
  const params = fieldParams(context, field, attrs)

  const items = field.options.map(({ value, label, selected }, index) => ({
    value,
    html: escaped(label),
    checked: selected,
    disabled: field.readOnly,
    attributes: attributesOf(attrs, {}),
    conditional: String(reveals[index] ?? '').trim() === '' ? undefined : { html: reveals[index] }
  }))

  if (!isOneBox) return { ...params, idPrefix: params.id, fieldset: fieldsetParams(field, attrs), items }

  const box = { ...items.find(({ value }) => value === 'true'), html: escaped(field.label), hint: params.hint }
  return { ...params, idPrefix: params.id, hint: undefined, items: [box] }
}

function dateParams (context: RenderContext, field: FieldView, attrs: Attributes): Params {
  const isBirthday = attrs.get('autocomplete') === 'bday'

  const items = field.parts.map(({ key, name, id, label, typed, invalid }) => ({
    id,
    name,
    label,
    value: typed === '' ? undefined : escaped(typed),
    classes: `govuk-input--width-${key === 'year' ? 4 : 2}${invalid ? ' govuk-input--error' : ''}`,
    autocomplete: isBirthday ? `bday-${key}` : undefined,
    attributes: attributesOf(attrs, { readonly: field.readOnly, 'data-th-part-of': field.name })
  }))

  return { ...fieldParams(context, field, attrs), fieldset: fieldsetParams(field, attrs), items }
}

/** For the `govukFieldset` around a group or a list, and for its hint and its message. */
function groupParams (context: RenderContext, field: FieldView, attrs: Attributes, attributes?: Params): Params {
  const { id, classes, hint, errorMessage } = fieldParams(context, field, attrs)
  const hintId = hint && `${id}--hint`
  const errorId = errorMessage && `${id}--error`

  return {
    ...fieldsetParams(field, attrs, 'm'),
    classes,
    describedBy: [hintId, errorId].filter(Boolean).join(' '),
    attributes: attributesOf(attrs, { id, 'data-th-group': field.name, ...attributes }),
    hint: hint && { ...hint, id: hintId },
    errorMessage: errorMessage && { ...errorMessage, id: errorId }
  }
}

function summaryParams (
  _context: RenderContext,
  errors: Array<{ message: unknown, id?: string }>,
  title: unknown
): Params {
  return {
    titleHtml: html`${title}`,
    errorList: errors.map(({ message, id }) => ({ html: escaped(message), href: id && `#${id}` })),
    // With no JavaScript too.
    attributes: { tabindex: '-1', autofocus: asAttribute('autofocus', true) }
  }
}

/** The rows of `govukSummaryList`. A group has a row for each field in it. */
function rowsOf (field: FieldView, within?: unknown): Params[] {
  if (!field.applies || field.template === 'hidden') return []

  const label = within === undefined ? field.label : html`${within}: ${field.label}`
  const inner = field.name === '' ? undefined : label
  const { rows } = field
  if (field.type === 'object') return field.fields.flatMap(child => rowsOf(child, inner))
  if (rows.some(({ type }) => type === 'object' || type === 'array')) return rows.flatMap(row => rowsOf(row, within))

  const values = (field.type === 'array' ? rows : [field]).filter(({ text }) => text !== '').map(valueOf)
  const lines = values.map((value, index) => index === 0 ? value : html`<br>${value}`)
  return [{ key: { html: escaped(label) }, value: { html: html`${lines.length > 0 ? lines : field.say('empty')}` } }]
}

function valueOf ({ text, href }: FieldView): Markup {
  const lines = new Html(html`${text}`.toString().replace(/\r\n?|\n/g, '<br>'))
  return href === undefined ? lines : html`<a class="govuk-link" href="${href}" rel="nofollow noopener">${lines}</a>`
}
