// Runs the tests, or those named as arguments. A whole run also fails if it covers too few lines of lib/ and plugins/.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'

const MIN_COVERAGE = 95

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const named = process.argv.slice(2)
const files = named.length > 0 ? named : readdirSync('test', { recursive: true }).filter(name => name.endsWith('.test.js')).map(name => `test/${name}`).sort()
const tap = ['node_modules/tap/dist/esm/run.mjs', '--reporter=tap', '--timeout=600', '--disable-coverage', ...files]
const coverage = ['node_modules/c8/bin/c8.js', '--reporter=json-summary', '--reporter=html', '--all', '--src=dist', '--include=dist/{lib,plugins}/**/*.js', '--exclude=dist/lib/client/**', '--exclude=**/templates/**']
const child = spawn(process.execPath, named.length > 0 ? tap : [...coverage, process.execPath, ...tap], { stdio: ['ignore', 'pipe', 'inherit'] })
const ended = once(child, 'close')

// Of a file that passes, only its last line is shown, with the reason of anything that it skipped.
let held = []
let totals = ''
for await (const line of createInterface({ input: child.stdout })) {
  held.push(line)
  if (line.startsWith('# { total')) totals = line
  if (/^ok /.test(line)) held = held.filter(text => text === line || text.includes('# SKIP'))
  if (/^(not )?ok /.test(line)) console.log(held.splice(0).join('\n'))
}
const [status] = await ended
if (status !== 0) console.log(held.join('\n'))
const count = name => new RegExp(`${name}: (\\d+)`).exec(totals)?.[1] ?? 0
console.log(`\n${count('pass')} passed, ${count('fail')} failed`)
process.exitCode = status ?? 1

if (named.length === 0) {
  const { pct } = JSON.parse(readFileSync('coverage/coverage-summary.json', 'utf8')).total.lines
  console.log(`Line coverage is ${pct}%, and must be ${MIN_COVERAGE}% or more. See coverage/index.html.`)
  if (!(pct >= MIN_COVERAGE)) process.exitCode = 1
}
