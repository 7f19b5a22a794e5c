// A finding of the checker, as an editor shows it.
import { pathToFileURL } from 'node:url'
import type { Diagnostic, Location } from 'vscode-languageserver'
import { toProblem, type Finding } from '../check/problems.js'
import type { Declaration } from '../strict/workspace.js'
import { DiagnosticSeverity } from './libraries.js'
import { SECTION } from './settings.js'

/** A finding has only a start. What is underlined from there: a tag's name, a word, a string, or some symbols. */
const UNDERLINED = /^(?:(?:<\/?|\{%-?\s*)[\w.-]+|[\w$]+(?:-[a-z]\w*)*|"[^"]*"|'[^']*'|[^\w\s]{1,2})/

const NAME_THE_ROOTS = `If it is in another root, name the roots in the setting \`${SECTION}.roots\`.`

export function toDiagnostic (finding: Finding, isRootGuessed: boolean): Diagnostic {
  const { code, message } = toProblem(finding)
  const line = Math.max(finding.line - 1, 0)
  const character = Math.max(finding.column - 1, 0)
  const length = UNDERLINED.exec(finding.text?.slice(character) ?? '')?.[0].length ?? 0

  return {
    range: { start: { line, character }, end: { line, character: character + length } },
    severity: DiagnosticSeverity.Error,
    source: 'tag-helpers',
    code,
    message: isRootGuessed && code === 'FST_TH_TEMPLATE_NOT_FOUND' ? `${message} ${NAME_THE_ROOTS}` : message,
    relatedInformation: finding.steps?.map(step => ({ location: toLocation(step), message: `${step.label} here` }))
  }
}

export function toLocation ({ path, line, column }: Declaration): Location {
  const start = { line: line - 1, character: column - 1 }
  return { uri: pathToFileURL(path).href, range: { start, end: start } }
}
