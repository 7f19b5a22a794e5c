import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import t from 'tap'
import { blocksOf, filesOf, projectWith } from '../support/docs.js'
import { command } from './support.js'

t.test('docs/check.md', async t => {
  const { root } = projectWith(t, filesOf('docs/check.md'))
  const sessions = blocksOf('docs/check.md').filter(({ language }) => language === 'console')
  t.equal(sessions.length, 2)
  for (const { code } of sessions) {
    const [, args, stdout] = /^\$ npx tag-helpers (.+)\n([^]*)$/.exec(code)
    t.strictSame(await command(root, args.split(' ')), { status: 1, stdout, stderr: '' })
  }
})

t.test('docs/testing.md', async t => {
  const { root } = projectWith(t, filesOf('docs/testing.md'))
  const { stdout } = await promisify(execFile)(process.execPath, ['--test-reporter=tap', 'profile.test.js'], { cwd: root })
  t.match(stdout, '# pass 2\n# fail 0\n')
})

t.test('docs/editors.md', async t => {
  const files = filesOf('docs/editors.md')
  const [, args, output] = /^npx tag-helpers (.+) > (.+)/.exec(blocksOf('docs/editors.md').find(({ language }) => language === 'sh').code)
  const { tags } = JSON.parse((await command(projectWith(t, files).root, args.split(' '))).stdout)
  t.match(tags.find(({ name }) => name === 'x-panel').description.value, /^A box with a heading\./)
  t.strictSame(JSON.parse(files['.vscode/settings.json'])['html.customData'], [`./${output}`])
})

t.test('docs/devtools.md', async t => {
  const { root, load } = projectWith(t, filesOf('docs/devtools.md'))
  const before = process.cwd()
  process.chdir(root)
  const { app } = await load('app.js').finally(() => process.chdir(before))
  t.match((await app.inject('/_devtools/components')).body, /<h3>Plain<\/h3>[^]*<h3>Card expired<\/h3>[^]*For what needs attention\./)
  t.match((await app.inject('/_devtools/example?component=panel&name=plain')).body, /<link [^>]*"\/css\/site\.css"[^>]*><\/head>[^]*<h2>Hello, Ada<\/h2>/)
})
