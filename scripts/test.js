// Runs the tap tests, or those named as arguments. Under CI=true, a whole run also fails if it covers too few lines.
//
// Each file runs under plain Node. tap's own runner loads TypeScript into each process, which takes longer than most files do.
import { execFile, spawnSync } from 'node:child_process'
import { mkdirSync, readdirSync, rmSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

const MIN_COVERAGE = 95
const TIMEOUT_SECONDS = 600
/** These start first, so that the run does not end with one of them on one core. */
const SLOW = /example|tutorial|strict|editors|package/

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const named = process.argv.slice(2)
const isWhole = named.length === 0
/** Counting makes the run a fifth slower. */
const countsLines = isWhole && process.env.CI === 'true'
const queue = isWhole ? allFiles() : named
const env = { ...process.env, TAP_TIMEOUT: String(TIMEOUT_SECONDS) }
const totals = { pass: 0, fail: 0, skip: 0 }

function allFiles () {
  const files = readdirSync('test', { recursive: true }).filter(name => name.endsWith('.test.js')).map(name => `test/${name}`).sort()
  return [...files.filter(file => SLOW.test(file)), ...files.filter(file => !SLOW.test(file))]
}

function run (file) {
  const options = { env, maxBuffer: 2 ** 28, timeout: (TIMEOUT_SECONDS + 10) * 1000 }
  return new Promise(resolve => execFile(process.execPath, [file], options, (error, stdout, stderr) => resolve({ error, stdout, stderr })))
}

async function work () {
  for (let file; (file = queue.shift()) !== undefined;) {
    const start = Date.now()
    const { error, stdout, stderr } = await run(file)
    const summary = /^# \{ total.*/m.exec(stdout)?.[0] ?? ''
    const count = name => Number(new RegExp(`${name}: (\\d+)`).exec(summary)?.[1] ?? 0)
    const failed = Math.max(count('fail'), error || summary === '' ? 1 : 0)
    totals.pass += count('pass')
    totals.skip += count('skip')
    totals.fail += failed
    console.log(`${failed > 0 ? 'FAIL' : 'ok  '} ${file} (${((Date.now() - start) / 1000).toFixed(1)} s)`)
    if (failed > 0) console.log(stdout.replace(/^ *ok \d+.*\n/gm, '') + stderr)
    else for (const [line] of stdout.matchAll(/ - .*# SKIP.*/g)) console.log(`    ${line}`)
  }
}

if (countsLines) {
  rmSync('coverage', { recursive: true, force: true })
  mkdirSync('coverage/tmp', { recursive: true })
  env.NODE_OPTIONS = `${env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(resolve('scripts/count-lines.cjs'))}`
}
// One more than there are cores, since many tests wait for a browser or a timer.
await Promise.all(Array.from({ length: Math.min(availableParallelism() + 1, 6) }, work))

const coverage = [
  'node_modules/c8/bin/c8.js', 'report', '--merge-async', '--reporter=text-summary', '--reporter=html', '--check-coverage', `--lines=${MIN_COVERAGE}`,
  // What runs in the browser is tested there, where Node cannot count its lines.
  '--all', '--src=dist', '--include=dist/{lib,plugins}/**/*.js', '--exclude=dist/lib/browser/**', '--exclude=**/*.client.js'
]
const isCovered = !countsLines || spawnSync(process.execPath, coverage, { stdio: 'inherit' }).status === 0

console.log(`\n${totals.pass} passed, ${totals.fail} failed`)
if (totals.skip > 0) console.log(`${totals.skip} skipped`)
process.exitCode = totals.fail === 0 && isCovered ? 0 : 1
