// No false report on the templates of three design systems. They are copied into the app, so that they count as its own.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import { writeFiles } from '../../support/app.js'
import { PROJECT } from '../../support/docs.js'
import { markedProject, TSCONFIG } from './support.js'

const SYSTEMS = {
  govuk: 'govuk-frontend/dist/govuk',
  nhsuk: 'nhsuk-frontend/dist/nhsuk',
  moj: '@ministryofjustice/frontend/moj'
}

/** For a component that ships no examples. */
const USUAL_OPTIONS = [{}, { text: 'a', id: 'b', items: [{ text: 'c', href: '/' }], label: { text: 'd' } }]

function examplesOf (folder) {
  const path = join(folder, 'fixtures.json')
  if (!existsSync(path)) return USUAL_OPTIONS
  return JSON.parse(readFileSync(path, 'utf8')).fixtures.slice(0, 6).map(({ options, context }) => options ?? context ?? {})
}

t.test('govuk-frontend, nhsuk-frontend and @ministryofjustice/frontend', async t => {
  const { root } = markedProject(t, { 'tsconfig.json': TSCONFIG })
  const routes = []

  for (const [system, source] of Object.entries(SYSTEMS)) {
    const folder = join(root, 'views', system)
    cpSync(join(PROJECT, 'node_modules', source), folder, { recursive: true, filter: path => /(?:\/[^./]+|\.njk|fixtures\.json)$/.test(path) })

    for (const component of readdirSync(join(folder, 'components'))) {
      const file = `${system}/components/${component}/macro.njk`
      if (!existsSync(join(root, 'views', file))) continue

      // Each is called with options that the page writes out, and with options whose types come from the route.
      const [, macro] = /macro (\w+)/.exec(readFileSync(join(root, 'views', file), 'utf8'))
      const examples = examplesOf(join(folder, 'components', component))
      const calls = examples.map((options, index) => `{{ ${macro}(${JSON.stringify(options, null, 1)}) }}{{ ${macro}(options${index}) }}`)
      const layout = `${system === 'moj' ? 'govuk' : system}/template.njk`

      writeFiles(root, { [`views/pages/${macro}-${system}.njk`]: `{% extends "${layout}" %}{% from "${file}" import ${macro} %}{% block content %}${calls.join('\n')}{% endblock %}` })
      routes.push(`reply.view('pages/${macro}-${system}', { ${examples.map((options, index) => `options${index}: ${JSON.stringify(options)}`)} })`)
    }
  }
  writeFiles(root, { 'src/app.ts': `declare const reply: any\n${routes.join('\n')}` })

  const app = await Fastify().register(tagHelpers, { root: join(root, 'views') })
  t.teardown(() => app.close())
  const problems = await app.tagHelpers.check({ strict: true })

  // This app lacks the filters and the other roots of those packages, which is found without `strict` too.
  const found = problems.filter(({ code }) => !/UNKNOWN_FILTER|NOT_FOUND|SYNTAX/.test(code)).map(({ template, message }) => `${template} ${message}`)
  t.ok(routes.length > 100)
  t.strictSame(found, [
    // A true one: a loop over `item` reads `items.preventDoubleClick`.
    'moj/components/button-menu/template.njk Nothing gives `items`. Did you mean `item`?'
  ])
})
