// `<partial>`.
import t from 'tap'
import { table, viewsWith, withLater } from '../support/render.js'

const { view, fail } = await viewsWith(t, {
  'show.njk': '{{ a }}|{{ maxRows }}|{{ loop.index }}|{{ slot }}{% set a = "changed" %}',
  'id.njk': '{{ uid }}',
  'slow.njk': '{{ 1 | later(5) }}{{ a }}',
  'macro.njk': '{% macro m() %}{{ a }}{% endmacro %}{{ m() }}',
  'defaults.njk': '{% props a = 1, b = 2 %}{{ a }}{{ b }}',
  'aside/default.njk': 'default',
  'aside/v1.2.njk': '<partial name="./default" />',
  'aside/broken.njk': '{% include "none.njk" %}',
  '.env': 'secret',
  'server.js': 'secret',
  'icon.svg': '<svg/>',
  'self.njk': '<partial name="self" />'
}, { options: withLater })

t.test('variables and the body', t => table(t, view, [
  ['<partial name="show" />{{ a }}', '1|||1', { a: 1 }],
  ['{% for a in [1] %}<partial name="show.njk" max-rows="{{ a + 1 }}"><b>{{ a }}</b></partial>{% endfor %}', '1|2|1|<b>1</b>'],
  ['{% for a in [1] %}<partial name="show" a="{{ nothing }}" />{% endfor %}', '||1|'],
  ['{% for k, a in [[0, 5]] %}<partial name="show" />{% endfor %}', '5||1|'],
  ['<PARTIAL NAME="macro" A="x" />', 'x'],
  ['{% partial "show", a=2 %}b{% endpartial %}', '2|||b'],
  ['{% for a in [1, 2] %}<partial name="slow" />{% endfor %}', '1112'],
  ['<partial name="defaults" b="3" />', '13']
]))

t.test('each has a uid of its own', async t => {
  t.equal(new Set((await view('<partial name="id" /> <partial name="id" />')).split(' ')).size, 2)
})

t.test('fallback and optional apply only to that very file', async t => {
  await table(t, view, [
    ['<partial name="aside/{{ kind }}" fallback="aside/default" />', 'default', { kind: 'none' }],
    ['<partial name="{{ nothing }}" fallback="aside/default" />', 'default'],
    ['<partial name="none" optional /><partial name="none" fallback="gone" optional />', ''],
    ['<partial name=".env" optional /><partial name="server.js" optional />', ''],
    ['<partial name="aside/v1.2" /><partial name="icon.svg" />', 'default<svg/>']
  ])
  t.match(await fail('<partial name="aside/broken" fallback="aside/default" optional />'), { code: 'FST_TH_TEMPLATE_NOT_FOUND', template: 'aside/broken.njk' })
  t.match(await fail('\n<partial name="shwo" />'), { code: 'FST_TH_TEMPLATE_NOT_FOUND', line: 2, message: /did you mean `show.njk`/ })
  t.match(await fail('<partial />'), { code: 'FST_TH_ATTRIBUTE' })
  t.match(await fail('<partial name="self" />'), { code: 'FST_TH_LIMIT_DEPTH' })
})
