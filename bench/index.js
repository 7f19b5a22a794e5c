// Runs benchmarks, each in a process of its own: `npm run bench`, `npm run bench -- scale soak`, or with `all`.
// Flags, such as `--quick`, are passed on to each.
import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { chosen, flagArguments } from './support/flags.js'

const USUAL = ['render', 'partials', 'govuk', 'failed-post', 'startup']

const folder = fileURLToPath(new URL('.', import.meta.url))
const scripts = readdirSync(folder).filter(name => name.endsWith('.js') && name !== 'index.js')
const known = scripts.map(name => name.slice(0, -3))
const asked = chosen.length === 0 ? USUAL : chosen
const names = asked.includes('all') ? known : asked

const unknown = names.find(name => !known.includes(name))
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Use "all", or any of: ${known.join(', ')}.`)
  process.exit(2)
}

console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0].model}`)
for (const name of names) {
  const { status } = spawnSync(process.execPath, [`${folder}${name}.js`, ...flagArguments], { stdio: 'inherit' })
  if (status !== 0) process.exitCode = 1
}
