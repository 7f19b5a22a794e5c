// What ten times the components, assets, holes or template size costs in time and memory.
import { folderWith, ourApp } from './support/apps.js'
import { allocated, measure, printTable, times } from './support/measure.js'

const app = await ourApp(folderWith({
  'components/item.njk': '{% props n: number %}<li {{ attrs }}>{{ n }} {{ slot }}</li>',
  'components/late.njk': '{% props n: number %}<li>{{ n }} {{ loaded }}</li>',
  'components.njk': '{% for n in list %}<x-item n="{{ n }}" class="a">b{{ n }}</x-item>{% endfor %}',
  'assets.njk': '<styles render />{% for n in list %}<scripts needs="lib" priority="{{ n % 7 }}"><script>f({{ n }})</script></scripts>' +
    '<styles href="/{{ n }}.css" />{% endfor %}<scripts render />',
  'pushes.njk': '<stack name="a" />{% for n in list %}<push to="a" once priority="{{ n % 7 }}">{{ n }}</push>{% endfor %}',
  'stacks.njk': '{% for n in list %}<stack name="s{{ n }}">none {{ n }}</stack>{% endfor %}',
  'holes.njk': '{% for n in list %}<x-late n="{{ n }}" />{% endfor %}'
}), { assets: { libraries: { lib: { scripts: ['/lib.js'] } } } })
app.tagHelpers.component('late', { load: async ({ n }) => ({ loaded: n }) })

const looping = page => size => {
  const list = Array.from({ length: size }, (_, n) => n)
  return () => app.view(page, { list })
}

let version = 0
const compiling = line => size => {
  const source = Array.from({ length: size }, (_, n) => line(n)).join('')
  return () => {
    app.view.clearCache()
    return app.view({ raw: source + version++ })
  }
}

const rows = [['', 'sizes', 'time', 'memory']]
for (const [label, make, size] of [
  ['components', looping('components'), 200],
  ['assets', looping('assets'), 100],
  ['pushes', looping('pushes'), 200],
  ['stacks with fallbacks', looping('stacks'), 400],
  ['holes', looping('holes'), 200],
  ['lines compiled', compiling(n => `<p class="row">{% if a %}{{ a.b }}{% endif %} <x-item n="${n}">{{ a }}</x-item></p>\n`), 100],
  ['broken HTML scanned', compiling(() => '<<a b="<p c=\'</p </scrip <!- {{ a }}" '), 200]
]) {
  const contestants = { small: make(size), large: make(size * 10) }
  const time = await measure(contestants, { rounds: 11, milliseconds: 100 })
  const memory = await allocated(contestants.large) / await allocated(contestants.small)
  rows.push([label, `${size} → ${size * 10}`, times(time.large / time.small), times(memory)])
}
printTable('Ten times the work', rows)
