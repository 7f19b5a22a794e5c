// The strict findings that come from where an expression stands, and from how it is spelt.
import t from 'tap'
import { shopWith } from '../editors/shop.js'
import { command, places, planted } from './support.js'

t.setTimeout(120_000)

const UNSAFE = `
<script>const a = '{{ «UNSAFE_OUTPUT»text }}', b = {{ "a" ~ «UNSAFE_OUTPUT»text if n else 1 }}</script>
<script type="application/json">"{{ «UNSAFE_OUTPUT»text | escape }}"</script>
<scripts><script>{% if n %}{{ «UNSAFE_OUTPUT»text | default("a") }}{% endif %}</script></scripts>
<style>p { color: {{ «UNSAFE_OUTPUT»text }} }</style>
<a ONCLICK="go('{{ «UNSAFE_OUTPUT»text }}')" x-data="{ a: '{{ «UNSAFE_OUTPUT»text }}' }" @click.stop="{{ «UNSAFE_OUTPUT»text }}">a</a>
<a title={{ «UNSAFE_OUTPUT»text }} href=/a/{{ «UNSAFE_OUTPUT»text }}>a</a>
<x-panel title="a" :class="'{{ «UNSAFE_OUTPUT»text }}'" />`

const SAFE = `
<script>const a = {{ text | json }}, b = {{ n }}, c = {{ n > 1 }}, d = "{{ "a" if text else "b" }}", e = {{ text | length }}</script>
<script type="text/template"><b>{{ text }}</b></script><script src="/{{ text }}"></script>
<style>p { z-index: {{ n + 1 }} }</style><textarea>{{ text }}</textarea><!-- <script> -->{{ text }}
<a onclick="go({{ text | json }})" title="{{ text }}" online="{{ text }}" x-ref="{{ text }}" tabindex={{ n }}>{{ text }}</a>
<x-panel title={{ text }} />`

const MISREAD = `
{% if text«SYNTAX»?.length %}{% endif %}{{ text.length«SYNTAX»?.a }}{{ n«SYNTAX»&&text }}{{ n«SYNTAX»??text }}
{{ "a?.b && c" }}{{ { "a&&b": 1 }["a&&b"] }}`

t.test('unsafe output and misread operators are found under --strict only', async t => {
  const { files, expected } = planted({ 'own.njk': `{% props text: string, n: number %}${UNSAFE}${SAFE}${MISREAD}` })
  const root = shopWith(t, { 'views/own.njk': files['own.njk'] })
  const check = async (...flags) => places(JSON.parse((await command(root, ['check', 'views', '--json', ...flags])).stdout))

  t.strictSame(await check('--strict'), expected)
  t.strictSame(await check(), [])
})
