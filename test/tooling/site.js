// A small site with examples, client code and libraries, for the devtools to show.
import { join } from 'node:path'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import devtools from 'fastify-tag-helpers/devtools'
import { folderWith } from '../support/app.js'

const FILES = {
  'views/layout.njk': `<!doctype html>
<html lang="en">
<head><title>Shop</title><styles href="/site.css" /><styles render /><scripts render at="head" /></head>
<body>{% block content %}{% endblock %}<scripts src="/site.js" /><scripts render /></body>
</html>`,
  'views/report.njk': `{% extends "layout.njk" %}
{% block content %}
  <scripts needs="picker" priority="10" at="head"><script>window.picked = {{ note | json }}</script></scripts>
  <scripts src="/chart.js" priority="1" />
  <scripts src="/page.js" /><scripts src="/chat.js" />
  <x-panel title="Votes"><x-vote count="3" /></x-panel>
  <push to="nowhere">a</push>
{% endblock %}`,
  'views/broken.njk': `{% extends "layout.njk" %}

{% block content %}
  <h1>Orders</h1>
  <x-panel title="Latest" tone="warn">
    <x-order.row id="{{ 7 }}" />
  </x-panel>
{% endblock %}`,
  'views/components/panel.njk': `{# A box with a heading. Put actions in the \`footer\` slot. #}
{% props title: string, tone: "plain" | "warn" = "plain", maxRows: number = 10, note?: string %}
<section {{ attrs.merge(class="panel " ~ tone) }} aria-labelledby="{{ uid }}">
  <h2 id="{{ uid }}">{{ title }}</h2>
  {{ slot }}
  {% if slots.footer %}<footer>{{ slots.footer }}</footer>{% endif %}
</section>
`,
  'views/components/panel.css': `.panel { padding: 16px; border: 1px solid rgb(200, 205, 215); border-radius: 8px }
.panel h2 { margin: 0; font-size: 18px } .panel.warn { background: rgb(255, 244, 214) }`,
  'views/components/panel.examples.njk': `{% set name = "Ada" %}

{% block plain %}
  <x-panel title="Hello, {{ name }}">
    <p>Any markup.</p>
  </x-panel>
{% endblock %}

{# For what needs attention. #}
{% block with_footer %}
  <x-panel title="Card expired" tone="warn">
    <p>Your last payment did not go through.</p>
    <x-slot name="footer"><x-vote count="1" /></x-slot>
  </x-panel>
{% endblock %}
`,
  'views/components/vote.njk': '{% props count: number = 0 %}\n{% client count=count %}<button type="button">Vote</button>\n',
  'views/components/vote.client.js': 'export default (root, { count }) => root.addEventListener("click", () => { root.textContent = `${++count} votes` })',
  'views/components/vote.examples.njk': '<x-vote count="41" />\n',
  'views/components/order/row.njk': `{% props id: number %}
<tr>
  <td>{{ id }}</td>
  <td><x-vot count="{{ id }}" /></td>
</tr>
`,
  ...Object.fromEntries(['site.css', 'picker.css', 'site.js', 'jquery.js', 'picker.js', 'chart.js', 'page.js', 'hook.js', 'dates.js'].map(name => [`public/${name}`, '']))
}

const LIBRARIES = {
  jquery: { scripts: [{ src: '/jquery.js', defer: true }] },
  picker: { scripts: ['/picker.js'], styles: ['/picker.css'], needs: ['jquery'] },
  dates: { scripts: ['/dates.js'] }
}

/** `before` gets the app before any plugin. */
export async function siteWith (t, { files, options, assets, tools, before } = {}) {
  const root = folderWith(t, { ...FILES, ...files })
  const app = Fastify({ forceCloseConnections: true })
  t.teardown(() => app.close())
  app.decorate('root', root)
  await before?.(app)
  await app.register(tagHelpers, { root: join(root, 'views'), assets: { root: join(root, 'public'), libraries: LIBRARIES, ...assets }, ...options })
  await app.register(devtools, { ...tools })
  app.get('/report', { config: { assets: { needs: ['dates'], priorities: { '/chart.js': 100 }, exclude: ['/chat.js'] } } }, (request, reply) => {
    request.assets.script('/hook.js', { priority: -1 })
    return reply.viewAsync('report', { note: request.query.note ?? 'today' })
  })
  app.get('/view/:name', (request, reply) => reply.viewAsync(request.params.name, { query: request.query }))
  return app
}
