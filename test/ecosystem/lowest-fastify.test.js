// Runs tests of each plugin again, on the lowest Fastify in the range of `peerDependencies`.
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { PROJECT } from '../support/docs.js'

/** Those that lean most on Fastify's own behaviour: hooks, headers, streams, routes and contexts. */
const FILES = [
  'plugins/register',
  'plugins/replies',
  'assets/files/serve',
  'forms/wiring',
  'navigation/allow',
  'navigation/tags',
  'downloads/csv',
  'downloads/file',
  'downloads/stream',
  'tooling/devtools',
  'tooling/testing'
]

function runOnLowest (...args) {
  const preload = new URL('use-lowest-fastify.js', import.meta.url).href
  // Their first run has counted the lines that they cover.
  const env = { ...process.env, NODE_OPTIONS: '' }
  return spawnSync(process.execPath, ['--import', preload, ...args], { cwd: PROJECT, env, encoding: 'utf8' })
}

t.test('the release under test is the lowest of the range', async t => {
  const { peerDependencies } = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'))
  const program = 'import Fastify from "fastify"; console.log(Fastify().version)'
  const { stdout } = runOnLowest('--input-type=module', '--eval', program)
  t.equal(`^${stdout.trim()}`, peerDependencies.fastify)
})

for (const name of FILES) {
  t.test(name, async t => {
    const { status, stdout, stderr } = runOnLowest(`test/${name}.test.js`)
    t.equal(status, 0, 'passes', { output: stdout.replace(/^ *ok \d+.*\n/gm, '') + stderr })
  })
}
