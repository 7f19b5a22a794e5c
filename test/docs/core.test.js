// Runs the examples of the core pages. An `html` block is what the `njk` block before it prints.
import Fastify from 'fastify'
import t from 'tap'
import tagHelpers, { html } from 'fastify-tag-helpers'
import { folderWith } from '../support/app.js'
import { blocksOf, filesOf, runBlock } from '../support/docs.js'
import { assetsIn } from '../support/render.js'

const db = { openTickets: async () => [1, 2, 3], options: async () => ['Yes', 'No'] }

async function appOf (t, page, files) {
  const cwd = process.cwd()
  process.chdir(folderWith(t, { ...filesOf(page), ...files }))
  const app = Fastify()
  const scripts = blocksOf(page).filter(({ language }) => language === 'js')
  if (!scripts.some(({ code }) => code.includes('register(tagHelpers'))) await app.register(tagHelpers, { root: 'views' })
  for (const { code } of scripts) await runBlock(code, { app, db, html, tagHelpers })
  process.chdir(cwd)
  return app
}

for (const page of ['docs/templates.md', 'docs/assets.md', 'docs/components.md', 'docs/security.md']) {
  t.test(page, async t => {
    const app = await appOf(t, page)
    app.post('/', (request, reply) => reply.viewAsync({ raw: request.body.raw }, { user: { name: 'Ann' } }))
    const blocks = blocksOf(page)
    for (const [index, { language, name, code, heading }] of blocks.entries()) {
      if (language !== 'njk' || name !== undefined) continue
      const { body } = await app.inject({ method: 'POST', url: '/', payload: { raw: code } })
      t.equal(body.replace(/\bu[a-z2-7]{8}-/g, 'u1-').replace(/\n+$/, '\n'), blocks[index + 1].code, heading)
    }
    if (page === 'docs/assets.md') t.same(assetsIn((await app.inject('/report')).body), ['/css/picker.css', '/js/report.js', '/js/jquery.js', '/js/picker.js'])
  })
}

t.test('docs/options.md', async t => {
  const app = await appOf(t, 'docs/options.md', { 'views/home.njk': '{{ user.name }}' })
  t.equal((await app.inject('/')).body, 'Ann')
})
