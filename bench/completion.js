// A completion after an edit, among 1,000 templates against among 100, through the language server's pipes.
import assert from 'node:assert/strict'
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { startEditor } from '../test/editors/client.js'
import { against, median, printTable } from './support/measure.js'

const PROJECT = fileURLToPath(new URL('..', import.meta.url))
const SIZES = [100, 1000]
const WARM_UP = 10
const ROUNDS = 41
/** By then the server has begun to check the last edit. */
const PAUSE_MS = 170
const AIM = { most: 2 }

const CARD = '{% props product, tone: "plain" | "warn" = "plain" %}\n<section class="{{ tone }}">{{ product.name }}{{ slot }}</section>\n'
const LAYOUT = '<title>{{ title }}</title><body>{% block content %}{% endblock %}</body>\n'

/** Each page has a route, the one layout, the one card that all use, and a card of fewer callers. */
const page = (card, more = '') => `{% extends "layout.njk" %}
{% block content %}{% for each in products %}
  <x-card0 product="{{ each }}"><x-card${card} product="{{ each }}" tone="warn">{{ each.price | round }}</x-card${card}></x-card0>
  ${more}
{% endfor %}{% endblock %}
`

/** The file to edit, its text with the cursor, a name that must be offered, and how long to pause after an edit before it. */
const CASES = {
  'a member, in a page': ['pages/0.njk', page(0, '{{ each.‸ }}'), 'price'],
  'a member, in the component that all pages use': ['components/card0.njk', `${CARD}{{ product.‸ }}`, 'price'],
  'the same, while the last edit is being checked': ['components/card0.njk', `${CARD}{{ product.‸ }}`, 'price', PAUSE_MS],
  'a variable, in the layout of all pages': ['layout.njk', `${LAYOUT}{{ ‸ }}`, 'title'],
  'a prop': ['pages/0.njk', page(0, '<x-card1 ‸ />'), 'tone'],
  'a tag (a tenth of the templates are components)': ['pages/0.njk', page(0, '<‸'), 'x-card1']
}

function writeSite (root, size) {
  const cards = size / 10
  const pages = Array.from({ length: size - cards - 1 }, (_, n) => n)
  const files = {
    'package.json': '{ "type": "module" }',
    'tsconfig.json': '{ "compilerOptions": { "module": "nodenext", "strict": true } }',
    'views/layout.njk': LAYOUT,
    'app.ts': `import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
const products: Array<{ name: string, price: number }> = []
const app = Fastify()
await app.register(tagHelpers, { root: 'views' })
${pages.map(n => `app.get('/${n}', (request, reply) => reply.viewAsync('pages/${n}', { title: 'Page ${n}', products }))`).join('\n')}`
  }
  for (let n = 0; n < cards; n++) files[`views/components/card${n}.njk`] = CARD
  for (const n of pages) files[`views/pages/${n}.njk`] = page(n % cards)

  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), text)
  }
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(PROJECT, join(root, 'node_modules/fastify-tag-helpers'), 'junction')
  for (const name of ['fastify', 'typescript', '@types']) symlinkSync(join(PROJECT, 'node_modules', name), join(root, 'node_modules', name), 'junction')
  return root
}

async function millisecondsOf (editor, [name, text, offered, pause], round) {
  if (pause !== undefined) {
    editor.type(`views/${name}`, text.replace('‸', offered))
    await sleep(pause)
  }

  const start = performance.now()
  const items = await editor.ask('completion', `views/${name}`, `${text}{# Edit ${round} #}`)
  const elapsed = performance.now() - start

  assert.ok(items.some(({ label }) => label === offered), `${name} offers ${offered}`)
  return elapsed
}

/** The servers take turns. Their work is in other processes, so this is the time on the clock. */
async function compare (editors, edit) {
  const rounds = []
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    const pair = []
    for (const editor of editors) pair.push(await millisecondsOf(editor, edit, round))
    if (round >= WARM_UP) rounds.push(pair)
  }
  for (const editor of editors) editor.close(`views/${edit[0]}`)

  const [few, many] = SIZES.map((_, index) => median(rounds.map(pair => pair[index])).toFixed(1))
  return [few, many, against(median(rounds.map(pair => pair[1] / pair[0])), AIM)]
}

const folder = mkdtempSync(join(tmpdir(), 'tag-helpers-bench-'))
const editors = await Promise.all(SIZES.map(size => startEditor(writeSite(join(folder, `${size}`), size))))
try {
  const rows = [['Completion of', 'ms among 100', 'ms among 1,000', 'ratio']]
  for (const [name, edit] of Object.entries(CASES)) rows.push([name, ...await compare(editors, edit)])
  printTable(`A completion after an edit. Medians of ${ROUNDS} rounds; the aim is at most ${AIM.most}×.`, rows)
} finally {
  await Promise.all(editors.map(editor => editor.leave()))
  rmSync(folder, { recursive: true })
}
