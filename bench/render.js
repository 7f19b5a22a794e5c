// Renders each page of components with each engine, after checking that all give the same HTML.
// `node bench/render.js list tree` runs those pages. For the flags, see support/flags.js.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { chosen, flagArguments, flags } from './support/flags.js'
import { against, printTable, times } from './support/measure.js'
import { pageNames } from './support/pages.js'

const COLUMNS = [
  { title: 'speed against macros', aim: { least: 6 }, ratio: time => time.macros / time.ours },
  flags.rivals && {
    title: 'against the faster of Marko and Svelte',
    aim: { least: 1.5 },
    ratio: time => Math.min(time.Marko, time.Svelte) / time.ours
  },
  { title: 'time against concatenation', aim: { most: 2.5 }, ratio: time => time.ours / time.concatenation }
].filter(Boolean)

/** In a process of its own, so that a page's figure does not depend on which pages ran before it. */
async function measurePage (name) {
  const child = fork(new URL('support/page-process.js', import.meta.url), [name, ...flagArguments])
  let result
  child.on('message', message => { result = message })
  const [status] = await once(child, 'close')
  if (status !== 0) process.exit(1)
  return result
}

function worstPage ({ aim, ratio }, results) {
  const rising = [...results].map(([name, time]) => ({ name, value: ratio(time) })).sort((a, b) => a.value - b.value)
  const { name, value } = 'least' in aim ? rising[0] : rising.at(-1)
  return `${name} ${against(value, aim)}`
}

function describeAim ({ least, most }) {
  return least === undefined ? `at most ${times(most)}  ` : `at least ${times(least)}  `
}

function printSummary (results) {
  const row = (label, cell) => [label, ...COLUMNS.map(cell)]
  printTable('Pages of components (* misses the aim)', [
    row('', ({ title }) => `${title}  `),
    ...[...results].map(([name, time]) => row(name, ({ aim, ratio }) => against(ratio(time), aim))),
    row('worst', column => worstPage(column, results)),
    row('aim', ({ aim }) => describeAim(aim))
  ])
}

const unknown = chosen.find(name => !pageNames.includes(name))
if (unknown !== undefined) {
  console.error(`There is no page "${unknown}". Use any of: ${pageNames.join(', ')}.`)
  process.exit(2)
}

const results = new Map()
for (const name of chosen.length > 0 ? chosen : pageNames) results.set(name, await measurePage(name))
if (!flags.profile) printSummary(results)
