// The steps of docs/bundling.md, with the packed package.
import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { folderWith } from '../support/app.js'
import { PROJECT } from '../support/docs.js'
import { installOffline, manifestIn } from './offline-install.js'
import { copyPackage, Reader } from './reader.js'

const TARBALL = `fastify-tag-helpers-${manifestIn(PROJECT).version}.tgz`

t.setTimeout(180_000)

t.test('the bundle runs with nothing but the package beside it', async t => {
  const root = folderWith(t)
  copyPackage(join(root, 'package'))
  execFileSync('tar', ['-czf', TARBALL, 'package'], { cwd: root })
  installOffline(root, `npm install fastify zod ./${TARBALL}`)

  const reader = new Reader(t, 'docs/bundling.md', root)
  await reader.follow('Bundling the server')
  await reader.follow('Build')

  // The server has nothing but dist/.
  for (const name of ['node_modules', 'views', 'server.js']) rmSync(join(root, name), { recursive: true })
  await reader.follow('Run')

  const textAt = async path => (await fetch(reader.origin + path)).text()
  const page = await textAt('/')
  t.match(page, /<input [^>]*type="email"/)
  t.match(await textAt(/href="([^"]*home[^"]*)"/.exec(page)[1]), 'form{max-width:20rem}')
  t.match(await textAt(/<script[^>]* src="(.*?)"/.exec(page)[1]), 'data-th-errors', 'the script of the forms')
  t.same(reader.unread, [])
})
