// Writes problems for people to read.
import { shortPath, toProblem, type Finding } from './problems.js'

export { shortPath }

export type Paint = (style: 'bold' | 'dim' | 'red' | 'green', text: string) => string

const PLAIN: Paint = (_style, text) => text
/** Of a longer line, only the part around the problem is shown. */
const WIDTH = 120
/** How much of the line, at least, is shown after the problem. */
const MARGIN = 20

export function count (number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`
}

/** Each starts with `file:line:column code message`, which editors and CI logs make a link of. */
export function describeFindings (findings: readonly Finding[], paint = PLAIN): string {
  return findings.map(finding => `${headline(finding, paint)}\n${excerpt(finding, paint)}`).join('\n')
}

function headline (finding: Finding, paint: Paint): string {
  const { line, column, code, message, via } = toProblem(finding)
  const file = finding.path === undefined ? finding.template : shortPath(finding.path)
  const place = line === 0 ? file : `${file}:${line}:${column}`
  const way = via === undefined ? '' : `\n  ${paint('dim', printable(via))}`
  return `${paint('bold', printable(place))} ${paint('red', code)} ${printable(message)}${way}`
}

function excerpt ({ text, line, column }: Finding, paint: Paint): string {
  if (text === undefined) return ''

  const start = column > WIDTH - MARGIN ? column - WIDTH / 2 : 0
  const end = start + WIDTH
  const before = printable((start > 0 ? '…' : '') + text.slice(start, column - 1))
  const after = printable(text.slice(column - 1, end) + (text.length > end ? '…' : ''))

  const gutter = `  ${line} | `
  const emptyGutter = '| '.padStart(gutter.length)
  // Tabs stay, so that the mark lines up however wide they are shown.
  const indent = before.replace(/[^\t]/gu, ' ')
  return `${paint('dim', gutter)}${before}${after}\n${paint('dim', emptyGutter)}${indent}${paint('red', '^')}\n`
}

/** A template's text must not drive the terminal, or break one problem's line in two. */
function printable (text: string): string {
  return text.replace(/\r?\n/g, ' ').replace(/(?!\t)\p{Cc}/gu, '\ufffd')
}
