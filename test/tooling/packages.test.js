// Of a root in node_modules, the checker reports only the templates that the app uses.
import { cpSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { appWith, folderWith, writeFiles } from '../support/app.js'
import { PROJECT, projectWith } from '../support/docs.js'
import { command, places } from './support.js'

t.setTimeout(180_000)

const BROKEN = '{{ a + }}'
const GOVUK = 'node_modules/govuk-frontend/dist'

/** The names of the templates that an app with these roots, below `folder`, has problems in. */
async function reported (t, folder, roots) {
  const app = await appWith(t, {}, { root: roots.map(root => join(folder, root)) })
  const problems = await app.tagHelpers.check()
  return problems.map(({ template }) => template)
}

t.test('each way of using a template is followed, at any depth', async t => {
  const used = ['a.njk', 'b.njk', 'components/card.njk', 'deep/end.njk', 'from.njk', 'import.njk', 'partial.njk']
  const unused = ['components/unused.njk', 'overridden.njk', 'unused.html', 'unused.njk']
  const folder = folderWith(t, {
    'views/overridden.njk': '',
    'views/page.njk': `{% extends "a.njk" if modal else "b.njk" %}
      {% import "import.njk" as all %}
      {% from "from.njk" import one %}
      {% include "deep/start.njk" %}
      {% include "overridden.njk" %}
      <partial name="partial" />
      <x-card />`,
    'node_modules/kit/deep/start.njk': '{% include "./end.njk" %}',
    'node_modules/kit/components/unused.client.js': 'not JavaScript',
    ...Object.fromEntries([...used, ...unused].map(name => [`node_modules/kit/${name}`, BROKEN]))
  })

  t.strictSame(await reported(t, folder, ['views', 'node_modules/kit']), used)
})

t.test('however the root names the package', async t => {
  const store = 'node_modules/.pnpm/kit@1.0.0/node_modules/kit'

  for (const [root, real, name] of [
    ['node_modules', 'node_modules/kit', 'kit/used.njk'],
    ['node_modules/@scope', 'node_modules/@scope/kit', 'kit/used.njk'],
    ['node_modules/@scope/kit', 'node_modules/@scope/kit', 'used.njk'],
    ['node_modules/kit', store, 'used.njk'],
    ['node_modules/kit', 'packages/kit', 'used.njk'],
    ['vendor', 'node_modules/kit', 'used.njk']
  ]) {
    const folder = folderWith(t, {
      'views/page.njk': `{% include "${name}" %}`,
      'node_modules/.keep': '',
      [`${real}/used.njk`]: BROKEN,
      [`${real}/unused.njk`]: BROKEN
    })
    if (!real.startsWith(root)) symlinkSync(join(folder, real), join(folder, root), 'junction')

    t.strictSame(await reported(t, folder, [root, 'views']), [name], `${root}, in ${real}`)
  }
})

t.test('an app that is installed itself has its own templates checked', async t => {
  const folder = folderWith(t, {
    'node_modules/app/views/page.njk': BROKEN,
    'node_modules/app/mails/mail.njk': BROKEN,
    'node_modules/app/node_modules/nested/unused.njk': BROKEN,
    'node_modules/hoisted/unused.njk': BROKEN
  })
  const roots = ['app/views', 'app/mails', 'app/node_modules/nested', 'hoisted']

  t.strictSame(await reported(t, join(folder, 'node_modules'), roots), ['mail.njk', 'page.njk'])
})

t.test('with govuk-frontend', async t => {
  const { root } = projectWith(t, {
    'app.js': `import Fastify from 'fastify'
      import tagHelpers from 'fastify-tag-helpers'
      export default () => Fastify().register(tagHelpers, { root: ['views', '${GOVUK}'], viewExt: 'html' })`,
    'empty/.keep': '',
    'views/components/note.html': '<p>{{ slot }}</p>',
    'views/page.html': `{% extends "govuk/template.njk" %}
      {% from "govuk/components/button/macro.njk" import govukButton %}
      {% block content %}<x-note>{{ govukButton({ text: "Go" }) }}</x-note>{% endblock %}`
  })
  const filter = path => path.endsWith('.njk') || !/\.\w+$/.test(path)
  cpSync(join(PROJECT, GOVUK), join(root, GOVUK), { recursive: true, dereference: true, filter })

  async function check (...args) {
    const { stdout } = await command(root, ['check', '--json', ...args])
    return places(JSON.parse(stdout))
  }

  const button = 'govuk/components/button/template.njk'
  const table = 'govuk/components/table/template.njk'
  const place = name => `${name}:1:8 FST_TH_SYNTAX`
  writeFiles(join(root, GOVUK), { [button]: BROKEN, [table]: BROKEN })

  t.strictSame(await check('views', GOVUK), [place(button)], 'as a root after the app\'s own')
  t.strictSame(await check('--app', 'app.js', '.'), [place(button)], 'with the app')
  t.strictSame(await check(GOVUK), [place(button), place(table)], 'named alone')
  t.strictSame(await check('--app', 'app.js', `${GOVUK}/govuk/components/table`), [place(table)], 'named with the app')
  t.match(await command(root, ['check', 'empty', GOVUK]), { status: 2, stderr: 'There are no templates in empty.' })
})
