// `th-for` on <select> and <textarea>, whose value is in their content.
import type { Attributes } from '../../html/attributes.js'
import { html } from '../../html/html.js'
import { Html, type Markup } from '../../html/markup.js'
import type { ModelEntry } from '../entries.js'
import { typedText } from '../print.js'
import { chosenIn, optionsOf, spellingsIn, unlistedIn, type Option } from './choices.js'
import { complete, echo, isRequired, lengthLimits, needsOneValue, plainMark, type Control } from './control.js'
import { markOptions } from './rewrite.js'
import type { Scope } from './scope.js'

export function textarea (entry: ModelEntry, attrs: Attributes, scope: Scope, written: string): Control {
  needsOneValue(entry, 'textarea')
  scope.printed.alwaysPosted = true

  // The author's text is what a form starts with. It must not come back over what the user typed or cleared.
  const isKept = written.trim() !== '' && !scope.isPosted
  // A parser drops the first line break in a textarea, so it gets one to drop.
  const content = isKept ? new Html(written) : html`\n${typedText(entry, scope.language.region)}`

  return { attrs: complete(entry, attrs, scope, lengthLimits(entry.field), 'readonly'), content }
}

export function select (entry: ModelEntry, attrs: Attributes, scope: Scope, written: string): Control {
  const multiple = entry.field.kind === 'array'
  if (!multiple) needsOneValue(entry, 'select')

  const { markup, values } = markOptions(written, chosenIn(entry), { multiple, isPosted: scope.isPosted })
  // An author who wrote only a prompt still gets the schema's options.
  const given = values.some(value => value !== '') ? [] : optionsOf(entry, scope, attrs.get('options'))
  const offered = [...values, ...given.map(({ value }) => value)]
  const options = [...given, ...unlistedIn(entry, offered)]
  scope.spend(values.length + options.length)

  const mayBeBlank = !isAlwaysRequired(entry) || !options.some(({ selected }) => selected)
  const needsBlank = !multiple && values.length === 0 && offered[0] !== '' && mayBeBlank

  return {
    attrs: complete(entry, attrs.without('options'), scope, { multiple }, 'disabled'),
    content: html`${needsBlank && html`<option value=""></option>`}${new Html(markup)}${options.map(printOption)}`,
    extra: hiddenForChoices(entry, scope, offered)
  }
}

/** The hidden fields that go with a choice among these values. */
export function hiddenForChoices (entry: ModelEntry, scope: Scope, offered: string[]): Markup[] {
  const chosen = spellingsIn(entry).map(([value]) => value)
  return [...echo(entry, scope, chosen), ...plainMark(entry, scope, [...offered, ...chosen])]
}

function printOption ({ value, label, selected }: Option): Markup {
  return html`<option value="${value}"${selected && html` selected`}>${label}</option>`
}

/** A row must be able to be left blank. */
function isAlwaysRequired (entry: ModelEntry): boolean {
  return isRequired(entry) && !entry.name.includes('[')
}
