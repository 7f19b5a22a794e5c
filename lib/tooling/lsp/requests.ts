// Completion, hover and definition at one place of a template.
import type { CompletionItem, Hover, Location } from 'vscode-languageserver'
import { codeSubject } from './code.js'
import { toLocation } from './diagnostics.js'
import { CompletionItemKind, InsertTextFormat } from './libraries.js'
import { markupSubject } from './markup.js'
import type { OpenTemplate } from './open-template.js'
import { chosenIn, type Choice, type Subject } from './subject.js'

export function complete (template: OpenTemplate): CompletionItem[] {
  const subject = subjectOf(template)
  const ours = subject?.choices().map(choice => toItem(choice, subject, template)) ?? []
  if (template.tag !== undefined) return ours

  const names = new Set(ours.map(({ label }) => label))
  return [...ours, ...template.plainHtmlCompletions().filter(({ label }) => !names.has(label))]
}

export function hover (template: OpenTemplate): Hover | undefined {
  const subject = subjectOf(template)
  const value = subject && chosenIn(subject, template)?.describe?.()
  if (value) return { contents: { kind: 'markdown', value }, range: template.rangeOf(subject) }

  return template.tag === undefined ? template.plainHtmlHover() ?? undefined : undefined
}

export function definition (template: OpenTemplate): Location | undefined {
  const subject = subjectOf(template)
  const declaration = subject && chosenIn(subject, template)?.declaration?.()
  return declaration && toLocation(declaration)
}

function subjectOf (template: OpenTemplate): Subject | undefined {
  const { tag } = template
  if (tag === undefined) return markupSubject(template)
  return tag.kind === 'comment' ? undefined : codeSubject(template, tag)
}

function toItem (choice: Choice, subject: Subject, template: OpenTemplate): CompletionItem {
  const { name, kind, detail, snippet, isUrgent } = choice
  const value = choice.describe?.()

  return {
    label: name,
    kind: CompletionItemKind[kind],
    detail,
    documentation: value ? { kind: 'markdown', value } : undefined,
    // Both come before HTML's own names.
    sortText: `${isUrgent ? 0 : 1}${name}`,
    insertTextFormat: snippet === undefined ? InsertTextFormat.PlainText : InsertTextFormat.Snippet,
    textEdit: { range: template.rangeOf(subject), newText: snippet ?? name }
  }
}
