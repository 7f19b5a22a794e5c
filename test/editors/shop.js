// A small TypeScript app to edit.
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { PROJECT, projectWith } from '../support/docs.js'

export const SHOP = {
  'tsconfig.json': '{ "compilerOptions": { "module": "nodenext", "strict": true, "skipLibCheck": true }, "include": ["src"] }',
  'src/db.ts': `export type Tone = 'calm' | 'loud'
export interface Product {
  name: string
  /** In cents. */
  price: number
  maker: { city: string }
}
export const products: Product[] = []
`,
  'src/app.ts': `import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import { products } from './db.js'

const order = defineForm({ type: 'object', properties: { email: { type: 'string' }, count: { type: 'integer' } } })

export default async function () {
  console.log('This must not reach the editor.')
  const app = Fastify()
  await app.register(tagHelpers, { root: 'views', options: { onConfigure: env => env.addFilter('money', (cents: number) => \`€\${cents / 100}\`) } })
  await app.register(forms, { csrf: false })
  app.tagHelpers.add('count-down', () => '', { description: 'Counts down.', attributes: { until: 'When it ends.' } })
  app.get('/', (request, reply) => reply.viewAsync('page', { product: products[0], products, form: order.from({}) }))
  return app
}
`,
  'views/layout.njk': '<title>{% block title %}{% endblock %}</title>\n{% block content %}{% endblock %}\n',
  'views/macros.njk': '{% set gap = 1 %}\n{% macro badge(text) %}<b>{{ text }}</b>{% endmacro %}\n',
  'views/parts/aside.njk': '<aside></aside>\n',
  'views/components/panel.njk': `{# A box with a heading. #}
{% import type { Tone } from "../../src/db.js" %}
{% props title: string, size: "s" | "l" = "s", maxRows?: number, open?: boolean, tone?: Tone %}
<section {{ attrs }}><h2>{{ title }}</h2>{{ slot }}{{ slots.footer }}</section>
`,
  'views/page.njk': `{% extends "layout.njk" %}
{% from "macros.njk" import badge %}
{% block content %}
  {# Each product. #}
  {% for each in products %}
    <x-panel title="{{ each.name | upper }}" max-rows="2" {% if loop.first %}open{% endif %}>
      <a href="/{{ each.maker.city }}" class='a'>{{ badge(each.price | money) }}</a>
      <x-slot name="footer"><partial name="parts/aside" /></x-slot>
    </x-panel>
  {% endfor %}
  {% component "panel", title=product.name %}{% raw %}{{ a }}{% endraw %}{% endcomponent %}
  <form th-form="{{ form }}"><input th-for="email"></form>
  <script>const names = {{ { a: [product["name"]] } | json }}</script>
{% endblock %}
`
}

export function shopWith (t, files) {
  const { root } = projectWith(t, { ...SHOP, ...files })
  for (const name of ['typescript', '@types']) symlinkSync(join(PROJECT, 'node_modules', name), join(root, 'node_modules', name), 'junction')
  return root
}
