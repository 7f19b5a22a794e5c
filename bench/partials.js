// What a partial or an include with a fixed name costs, against a component with the same markup.
// `node bench/partials.js --profile include` profiles one of the ways.
import { folderWith, ourApp } from './support/apps.js'
import { chosen, effort, flags } from './support/flags.js'
import { against, measure, printTable, sameOutput } from './support/measure.js'
import { profile } from './support/profile.js'

const AIM = { most: 1.5 }
const ROW = '<li><a href="{{ item.url }}">{{ item.name }}</a>{% if item.stock %}<b>{{ item.stock }}</b>{% endif %}</li>'

const WAYS = {
  component: '<x-row item="{{ item }}" />',
  partial: '<partial name="row" />',
  'partial-with-attribute': '<partial name="row" item="{{ item }}" />',
  include: '{% include "row.njk" %}'
}

const items = Array.from({ length: 100 }, (_, id) => ({ name: `Item ${id}`, url: `/items/${id}`, stock: id % 5 }))

async function pageWith (call) {
  const app = await ourApp(folderWith({
    'components/row.njk': `{% props item: object %}\n${ROW}`,
    'row.njk': ROW,
    'page.njk': `<ul>{% for item in items %}${call}{% endfor %}</ul>`
  }))
  return () => app.view('page', { items })
}

const contestants = {}
for (const [name, call] of Object.entries(WAYS)) contestants[name] = await pageWith(call)
await sameOutput(contestants)

if (flags.profile) {
  const [name = 'partial'] = chosen
  if (!(name in WAYS)) throw new Error(`There is no way "${name}". Use any of: ${Object.keys(WAYS).join(', ')}.`)
  await profile(name, contestants[name])
} else {
  const result = await measure(contestants, effort)
  printTable(`100 rows from a file with a fixed name (* misses the aim of at most ${AIM.most}×)`, [
    ['', 'µs', 'time against the component  '],
    ...Object.entries(result).map(([name, time]) => [name, time.toFixed(1), against(time / result.component, AIM)])
  ])
}
