// Measures contestants side by side: in turns, in one process, by CPU time.

const WARM_UP_SECONDS = 1.5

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
 * Gives the microseconds of each contestant, a function that gives text or a promise of it. A machine's speed drifts, so the
 * first has its median, and each other has that times the median of its ratio to the first within a round.
 */
export async function measure (contestants, { rounds = 61, milliseconds = 20 } = {}) {
  const entries = Object.entries(contestants).map(([name, run]) => ({ name, run, calls: 1, times: [] }))
  for (const entry of entries) {
    for (let spent = 0; spent < WARM_UP_SECONDS * 1e6;) {
      const time = Math.max(await turn(entry.run, entry.calls), 0.1)
      spent += time * entry.calls
      entry.calls = Math.max(1, Math.min(entry.calls * 4, Math.round(milliseconds * 1000 / time)))
    }
  }
  for (let round = 0; round < rounds; round++) {
    for (const entry of round % 2 === 0 ? entries : entries.toReversed()) entry.times.push(await turn(entry.run, entry.calls))
  }
  const base = entries[0].times
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(base) * median(times.map((time, round) => time / base[round]))]))
}

/** Fails unless all contestants give the same text, and gives that. */
export async function sameOutput (contestants) {
  const [[first, expected], ...others] = await Promise.all(Object.entries(contestants).map(async ([name, run]) => [name, await run()]))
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
  const lines = rows.map(row => row.map((cell, column) => column === 0 ? String(cell).padEnd(widths[0]) : String(cell).padStart(widths[column])).join('  '))
  console.log(`\n${title}\n${lines.map(line => `  ${line}`).join('\n')}`)
}

export const times = ratio => `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`
