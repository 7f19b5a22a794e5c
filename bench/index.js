// Runs benchmarks, each in a process of its own: `npm run bench`, `npm run bench -- scale soak`, `npm run bench -- all`.
import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { fileURLToPath } from 'node:url'

const folder = fileURLToPath(new URL('.', import.meta.url))
const known = readdirSync(folder).filter(name => name.endsWith('.js') && name !== 'index.js').map(name => name.slice(0, -3))
const given = process.argv.slice(2)
const names = given.length === 0 ? ['render', 'http'] : given.includes('all') ? known : given

const unknown = names.find(name => !known.includes(name))
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Use "all", or any of: ${known.join(', ')}.`)
  process.exit(2)
}

console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0].model}`)
for (const name of names) {
  if (spawnSync(process.execPath, [`${folder}${name}.js`], { stdio: 'inherit' }).status !== 0) process.exitCode = 1
}
