// Measures contestants side by side: in turns, in one process, by CPU time.
import { GCProfiler, getHeapStatistics } from 'node:v8'

export const median = values => values.toSorted((a, b) => a - b)[values.length >> 1]

function cpuMicroseconds () {
  const { user, system } = process.cpuUsage()
  return user + system
}

/** Microseconds for one call. Counting the bytes makes V8 join a string's pieces, as writing it to a socket would. */
async function turn (run, calls) {
  const start = cpuMicroseconds()
  for (let call = 0; call < calls; call++) Buffer.byteLength(await run())
  return (cpuMicroseconds() - start) / calls
}

/**
 * Gives the microseconds of each contestant, a function that gives text or a promise of it. A machine's speed drifts,
 * so the first has its median, and each other has that times the median of its ratio to the first within a round.
 */
export async function measure (contestants, { rounds = 61, milliseconds = 20, warmUpSeconds = 1.5 } = {}) {
  const entries = Object.entries(contestants).map(([name, run]) => ({ name, run, calls: 1, times: [] }))
  for (const entry of entries) {
    for (let spent = 0; spent < warmUpSeconds * 1e6;) {
      const time = Math.max(await turn(entry.run, entry.calls), 0.1)
      spent += time * entry.calls
      entry.calls = Math.max(1, Math.min(entry.calls * 4, Math.round(milliseconds * 1000 / time)))
    }
  }
  for (let round = 0; round < rounds; round++) {
    const order = round % 2 === 0 ? entries : entries.toReversed()
    for (const entry of order) entry.times.push(await turn(entry.run, entry.calls))
  }
  const base = entries[0].times
  const ratioToFirst = times => median(times.map((time, round) => time / base[round]))
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(base) * ratioToFirst(times)]))
}

/** All bytes that one call allocates, which bounds what it holds at any time. */
export async function allocated (run) {
  const profiler = new GCProfiler()
  const before = getHeapStatistics().used_heap_size
  profiler.start()
  for (let call = 0; call < 5; call++) Buffer.byteLength(await run())
  const after = getHeapStatistics().used_heap_size
  const freed = profiler.stop().statistics.map(({ beforeGC, afterGC }) => beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize)
  return freed.reduce((sum, bytes) => sum + bytes, after - before) / 5
}

/** Fails unless all contestants give the same text, and gives that. */
export async function sameOutput (contestants, normalise = text => text) {
  const outputs = []
  for (const [name, run] of Object.entries(contestants)) outputs.push([name, normalise(await run())])
  const [[first, expected], ...others] = outputs
  for (const [name, text] of others) {
    if (text === expected) continue
    const at = [...text].findIndex((char, index) => char !== expected[index])
    const around = value => JSON.stringify(value.slice(Math.max(0, at - 40), at + 80))
    throw new Error(`${name} differs from ${first}:\n${around(text)}\n${around(expected)}`)
  }
  return expected
}

export function printTable (title, rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map(row => String(row[column]).length)))
  const pad = (cell, column) => column === 0 ? String(cell).padEnd(widths[0]) : String(cell).padStart(widths[column])
  const lines = rows.map(row => row.map(pad).join('  ').trimEnd())
  console.log(`\n${title}\n${lines.map(line => `  ${line}`).join('\n')}`)
}

export const times = ratio => `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`

/** A ratio for a table, with a star where it misses its aim, which is `{ least }` or `{ most }`. */
export function against (ratio, { least = 0, most = Infinity }) {
  const isReached = ratio >= least && ratio <= most
  return `${times(ratio)}${isReached ? '  ' : ' *'}`
}
