// The rendered value: it holds nothing of its render or its reply, so it can be printed for another.
import t from 'tap'
import { render } from 'fastify-tag-helpers/testing'
import { renderedOf } from '../../dist/lib/template/render/rendered.js'
import { pagesFor } from '../../dist/plugins/request-state.js'
import { suiteOf } from '../../dist/plugins/suite.js'
import { appWith } from '../support/app.js'
import { withLater } from '../support/render.js'

const FILES = {
  'page.njk': '<x-tabs /><stack name="s">{{ isFragment }}</stack><stack name="dialogs" /><scripts render />',
  'components/tabs.njk': `{% client id=uid %}<div id="{{ uid }}"></div>
<scripts><script data-for="{{ { id: uid } }}">start("{{ uid }}")</script></scripts>
<push to="dialogs"><dialog id="{{ uid }}-dialog"></dialog></push>`,
  'components/tabs.client.js': 'export default () => {}',
  'components/id.njk': '{{ uid }}'
}

t.test('one value, printed for two replies', async t => {
  const app = await appWith(t, FILES, { production: true, assets: { nonce: request => request.query.nonce } })
  const [views] = suiteOf(app).views
  let kept

  app.get('/keep', async request => {
    const { collector } = pagesFor(request, views.assets)
    const own = views.engine.createRender({}, { request, collector })
    own.run(() => views.page('page', {})(own), (_, text) => { kept = renderedOf(own, own.root, text) })
    return ''
  })

  app.get('/print', async (request, reply) => {
    const pages = pagesFor(request, views.assets)
    pages.idPrefix = () => `u${request.query.nonce}`
    reply.type('text/html').header('x-key', pages.key())
    return pages.add(kept, pages.collector.reserve()).html
  })

  await app.inject('/keep?nonce=kept')
  for (const nonce of ['first', 'second']) {
    const { body, headers } = await app.inject(`/print?nonce=${nonce}`)

    t.same(body.match(/\bu[a-z2-7]+-\d/g), Array(5).fill(`u${nonce}-1`), 'in markup, client data, a push and a script')
    t.same([...new Set(body.match(/(?<=nonce=")\w+/g))], [nonce])
    t.match(body, new RegExp(`<div data-th-tabs-\\w+="${headers['x-key']}\\{`))
    t.match(headers.vary, 'HX-Request')
  }
})

t.test('in a view test, ids are numbered in the order of the page', async t => {
  const app = await appWith(t, FILES, { options: withLater })
  const raw = '<provide a="1">{{ "" | later }}<x-id /></provide> {% for n in range(10) %}<x-id />{{ n }} {% endfor %}'

  const { html } = await render(app, { raw })
  t.equal(html, 'u1-1 u1-20 u1-31 u1-42 u1-53 u1-64 u1-75 u1-86 u1-97 u1-0108 u1-0119 ')
})
