// The steps of docs/migrating.md, from an app on plain @fastify/view.
import { execFileSync } from 'node:child_process'
import t from 'tap'
import { folderWith } from '../support/app.js'
import { installOffline } from './offline-install.js'
import { Reader } from './reader.js'

const PRINT_PAGE = `
  import build from './app.js'
  const app = await build()
  process.stdout.write((await app.inject('/')).body)`

const root = folderWith(t, { 'package.json': '{ "type": "module" }' })
installOffline(root, 'npm install fastify @fastify/view nunjucks fastify-tag-helpers')
const reader = new Reader(t, 'docs/migrating.md', root)

async function pageAfter (heading) {
  await reader.follow(heading)
  return execFileSync(process.execPath, ['--input-type=module', '--eval', PRINT_PAGE], { cwd: root, encoding: 'utf8' })
}

const withoutGaps = html => html.replace(/>\s+</g, '><')

t.test('each step keeps the page', async t => {
  const before = await pageAfter('Moving an existing Nunjucks app')
  t.match(withoutGaps(before), '€12.50</section><input class="calendar" aria-label="Delivery day"><script src="/js/calendar.js"></script></body>')

  t.equal(await pageAfter('1. Replace the plugin'), before)
  await reader.follow('2. Check all templates')
  t.equal(withoutGaps(await pageAfter('3. Move a script to the template that needs it')), withoutGaps(before))
  t.equal(withoutGaps(await pageAfter('4. Turn a macro into a component')), withoutGaps(before))
  t.same(reader.unread, [])
})
