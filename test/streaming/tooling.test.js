// `<defer>` in the strict check and in an editor.
import t from 'tap'
import streaming from 'fastify-tag-helpers/streaming'
import { startEditor } from '../editors/client.js'
import { projectWith } from '../support/docs.js'
import { expectMarked, TSCONFIG } from '../tooling/strict/support.js'

t.setTimeout(120_000)

t.test('the strict check follows viewStream into the body and the slots', t => expectMarked(t, {
  'tsconfig.json': TSCONFIG,
  'src/app.ts': `
    import Fastify from 'fastify'
    import 'fastify-tag-helpers/streaming'
    Fastify().get('/', (request, reply) => reply.viewStream('page', { user: { name: 'Ann' }, patience: '5s' }))`,
  'views/components/card.njk': '<div>{{ slot }}</div>',
  'views/page.njk': `
    <x-card><defer timeout="{{ patience }}">
      {{ user.name }}{{ user.«UNKNOWN_PROPERTY»nmae }}
      <x-slot name="fallback">{{ user.name }}{{ «UNKNOWN_VARIABLE»usr }}</x-slot>
      {% if user.name %}<x-slot name="error">{{ user.«UNKNOWN_PROPERTY»age }}</x-slot>{% endif %}
    </defer></x-card>`
}, { setup: app => app.register(streaming) }))

t.test('completion offers the tag, its attribute and its slots', async t => {
  const { root } = projectWith(t, {
    'tsconfig.json': TSCONFIG,
    'src/app.ts': 'import \'fastify-tag-helpers/streaming\'',
    'views/page.njk': '',
    'views/components/card.njk': '{{ slot }}{{ slots.foot }}'
  })
  const editor = await startEditor(root)
  const labels = async text => (await editor.ask('completion', 'views/page.njk', text)).map(({ label }) => label)

  try {
    t.ok((await labels('<de‸')).includes('defer'))
    t.ok((await labels('<defer ‸')).includes('timeout'))
    t.same(await labels('<x-card><defer><x-slot name="‸'), ['fallback', 'error'])
    t.same(await labels('<defer><x-card><x-slot name="‸'), ['foot'])
  } finally {
    await editor.leave()
  }
})
