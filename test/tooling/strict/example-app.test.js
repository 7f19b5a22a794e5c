// The example app is clean, and a slip in any name of its templates is found.
import { readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import t from 'tap'
import { contextsOf } from '../../../dist/lib/app/contexts.js'
import { walk } from '../../../dist/lib/template/parse/tree.js'
import { Workspace } from '../../../dist/lib/tooling/strict/workspace.js'
import buildApp from '../../../example-app/dist/app.js'
import { PROJECT } from '../../support/docs.js'

const app = await buildApp()
t.teardown(() => app.close())
await app.ready()

/** Each variable and property that a template reads, with its offset. */
function namesIn ({ tree, source }) {
  const names = []
  const notRead = new Set()

  walk(tree, node => {
    if (['Filter', 'Block', 'For'].includes(node.typename)) notRead.add(node.name)
    if (node.typename === 'Pair') notRead.add(node.key)
    if (node.typename === 'Set') node.targets.forEach(target => notRead.add(target))
    if (node.typename === 'Array' && notRead.has(node)) return false

    const isProperty = node.typename === 'LookupVal' && typeof node.val.value === 'string' && node.val.typename === 'Literal'
    const named = isProperty ? node.val : node
    if (isProperty || (node.typename === 'Symbol' && !notRead.has(node))) names.push({ name: named.value, offset: source.offsetOf(named), line: named.lineno + 1 })
  })
  return names
}

/** In turn: two letters swapped, one left out, one doubled and one wrong. */
function misspelt (name, turn) {
  const at = Math.floor(name.length / 2)
  const [before, letter, after] = [name.slice(0, at), name[at], name.slice(at + 1)]
  const slips = [before.slice(0, -1) + letter + before.slice(-1) + after, before + after, before + letter + letter + after, `${before}q${after}`]
  const slip = slips[turn % slips.length]
  return slip === name || slip.length < 2 ? `${name}q` : slip
}

t.test('it has no problems, and silences none', async t => {
  t.strictSame(await app.tagHelpers.check({ strict: true }), [])
})

t.test('at least 95% of misspelt names are found, each at its own line', async t => {
  const workspace = new Workspace(contextsOf(app)[0].suite.views[0], { knowsApp: true })
  const missed = []
  let count = 0

  for (const path of workspace.project.startingTemplates()) {
    const text = readFileSync(path, 'utf8')
    t.notMatch(text, 'th-ignore')

    for (const { name, offset, line } of namesIn(workspace.project.file(path))) {
      const slip = misspelt(name, count++)
      workspace.setText(path, text.slice(0, offset) + slip + text.slice(offset + name.length))

      const findings = await workspace.findingsIn(path)
      const isFound = findings.some(finding => finding.line === line && finding.problem.includes(`\`${slip}\``))
      if (!isFound) missed.push(`${relative(join(PROJECT, 'example-app'), path)}:${line} ${slip}`)
    }
    workspace.setText(path, undefined)
  }

  t.comment(`${count - missed.length} of ${count} were found. Not found:\n${missed.join('\n')}`)
  t.ok(count > 200)
  t.ok(missed.length <= count * 0.05)
})
