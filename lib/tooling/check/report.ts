// Writes problems for people to read.
import { relative } from 'node:path'
import { isInside } from '../../support/paths.js'
import type { Finding } from './problems.js'

export type Paint = (style: 'bold' | 'dim' | 'red' | 'green', text: string) => string

const PLAIN: Paint = (_style, text) => text
/** Of a longer line, only the part around the problem is shown. */
const WIDTH = 120

export function count (number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`
}

/** Each starts with `file:line:column code message`, which editors and CI logs make a link of. */
export function describeFindings (findings: readonly Finding[], paint = PLAIN): string {
  return findings.map(finding => {
    const { path, template, line, column, code, problem, fix } = finding
    const file = path === undefined ? template : shortPath(path)
    const place = line === 0 ? file : `${file}:${line}:${column}`
    return `${paint('bold', printable(place))} ${paint('red', code)} ${printable(`${problem} ${fix}`.trim())}\n${excerpt(finding, paint)}`
  }).join('\n')
}

/** A path as seen from the working directory. */
export function shortPath (path: string): string {
  return isInside(process.cwd(), path) ? relative(process.cwd(), path) : path
}

function excerpt ({ text, line, column }: Finding, paint: Paint): string {
  if (text === undefined) return ''
  const start = column > WIDTH - 20 ? column - WIDTH / 2 : 0
  const before = printable((start > 0 ? '…' : '') + text.slice(start, column - 1))
  const after = printable(text.slice(column - 1, start + WIDTH) + (text.length > start + WIDTH ? '…' : ''))
  const gutter = `  ${line} | `
  return `${paint('dim', gutter)}${before}${after}\n${paint('dim', '| '.padStart(gutter.length))}${before.replace(/[^\t]/gu, ' ')}${paint('red', '^')}\n`
}

/** A template's text must not drive the terminal, or break one problem's line in two. */
function printable (text: string): string {
  return text.replace(/\r?\n/g, ' ').replace(/(?!\t)\p{Cc}/gu, '\ufffd')
}
