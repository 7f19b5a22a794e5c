// Profiles a function once it is warm, prints where the time goes, and saves the profile for Chrome's DevTools.
import { mkdirSync, writeFileSync } from 'node:fs'
import { Session } from 'node:inspector/promises'
import { relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { printTable } from './measure.js'

const OUTPUT = new URL('../dist/', import.meta.url)
const WARM_UP_SECONDS = 1
const SECONDS = 3
const SAMPLE_MICROSECONDS = 200
const SHOWN = 25

async function repeat (run, seconds) {
  const end = performance.now() + seconds * 1000
  while (performance.now() < end) Buffer.byteLength(await run())
}

async function record (run) {
  const session = new Session()
  session.connect()
  await session.post('Profiler.enable')
  await session.post('Profiler.setSamplingInterval', { interval: SAMPLE_MICROSECONDS })
  await session.post('Profiler.start')
  await repeat(run, SECONDS)
  const { profile } = await session.post('Profiler.stop')
  session.disconnect()
  return profile
}

function label ({ functionName, url, lineNumber }) {
  const name = functionName.slice(0, 50) || '(anonymous)'
  if (lineNumber < 0) return name
  const file = url.replace(/^.*\/(?:dist|node_modules)\/|^.*\/(?=bench\/)/, '') || 'generated code'
  return `${name}  ${file}:${lineNumber + 1}`
}

/** For each function, the share of the samples in which it was itself running, largest first. */
function sharesOf ({ nodes }) {
  const hits = new Map()
  let total = 0
  for (const { callFrame, hitCount = 0 } of nodes) {
    const name = label(callFrame)
    hits.set(name, (hits.get(name) ?? 0) + hitCount)
    total += hitCount
  }
  return [...hits].map(([name, count]) => [name, count / total]).sort((a, b) => b[1] - a[1])
}

export async function profile (name, run) {
  await repeat(run, WARM_UP_SECONDS)
  const recorded = await record(run)

  const rows = sharesOf(recorded).slice(0, SHOWN).map(([name, share]) => [name, `${(share * 100).toFixed(1)}%`])
  printTable(`Profile of ${name}`, [['', 'self time'], ...rows])

  const file = fileURLToPath(new URL(`${name}.cpuprofile`, OUTPUT))
  mkdirSync(OUTPUT, { recursive: true })
  writeFileSync(file, JSON.stringify(recorded))
  console.log(`  Saved as ${relative('.', file)}`)
}
