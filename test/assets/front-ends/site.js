// One site for each front end, with or without Alpine and a nonce. What runs in it is written to `window.log`.
import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { listen } from '../../support/app.js'
import { library } from '../../support/library.js'
import { strictCsp } from '../csp/support.js'
import { siteWith } from '../files/support.js'

export const TURBO = '@hotwired/turbo/dist/turbo.es2017-umd.js'

const LIBRARIES = {
  'htmx 2': 'htmx2/dist/htmx.min.js',
  'htmx 4': 'htmx.org/dist/htmx.min.js',
  'Turbo frames': TURBO,
  'Turbo streams': TURBO,
  swap: undefined
}
export const FRONT_ENDS = Object.keys(LIBRARIES)

/** How each wants a fragment. */
const WRAPPERS = {
  'Turbo frames': html => `<turbo-frame id="box">${html}</turbo-frame>`,
  'Turbo streams': html => `<turbo-stream action="update" target="box"><template>${html}</template></turbo-stream>`
}

export const page = main => `{% extends "layout.njk" %}{% block main %}${main}{% endblock %}`

const FILES = {
  'public/visitor.js': readFileSync(new URL('visitor.js', import.meta.url)),
  'public/site.js': 'log.push("site")',
  'public/chart.js': 'log.push("chart"); window.draw = n => log.push("draw " + n)',
  'public/site.css': 'body { top: 0 }',
  'public/one.css': 'h1 { top: 1px } .one { left: 0 }',
  'public/two.css': 'h1 { top: 2px } .two { left: 0 }',
  'views/layout.njk': `<!doctype html>
    <html>
    <head>
      <link rel="icon" href="data:,">
      <meta name="htmx-config" content='{"includeIndicatorStyles":false}'>
      {% if nonce %}<meta name="csp-nonce" content="{{ nonce }}">{% endif %}
      <styles render /><scripts render at="head" />
    </head>
    <body hx-boost="true" hx-boost:inherited="true" hx-ext="head-support">
      <styles href="/site.css" data-turbo-track="reload" />
      <scripts src="/visitor.js" at="head" data-front-end="{{ frontEnd }}" />
      <scripts src="/library.js" at="head" data-turbo-track="reload" />
      <scripts at="head"><script>log.push("head")</script></scripts>
      {% if alpine %}<scripts src="/alpine.js" at="head" defer />{% endif %}
      <scripts src="/site.js" />
      {% block main %}{% endblock %}
      <turbo-frame id="box"></turbo-frame>
      <div id="toasts" th-stack="toasts"><i>None</i></div>
      <scripts render />
    </body>
    </html>`,
  'views/one.njk': page(`<styles href="/one.css" /><h1 class="one" data-styled>One</h1><x-clock n="one" />
    {% if alpine %}<x-hello />{% endif %}<scripts><script>log.push("one")</script></scripts>`),
  'views/two.njk': page('<styles href="/two.css" /><h1 class="two" data-styled>Two</h1><x-greeting name="two" />'),
  'views/one-two.njk': page('<styles href="/one.css" /><styles href="/two.css" /><h1 class="one" data-styled>One, two</h1>'),
  'views/two-one.njk': page('<styles href="/two.css" /><styles href="/one.css" /><h1 class="two" data-styled>Two, one</h1>'),
  'views/components/clock.njk': '{% client n=n %}<time>{{ n }}</time>',
  'views/components/clock.client.js': `export default (root, { n }) => {
    log.push('start ' + n)
    return () => log.push('end ' + n)
  }`,
  'views/components/chart.njk': `{% client n=n %}<figure data-styled></figure>
    <scripts><script src="/chart.js"></script><script>draw({{ n | json }})</script></scripts>`,
  'views/components/chart.css': 'figure { left: 0 }',
  'views/components/chart.client.js': 'export default (root, { n }) => { log.push("chart " + n) }',
  'views/components/toast.njk': '<p class="toast">{{ slot }}</p>',
  'views/components/toast.client.js': 'export default root => { log.push("toast " + root.textContent) }',
  'views/components/hello.njk': '<b x-data="hello"><template x-for="word in words"><u x-text="word"></u></template></b>',
  'views/components/hello.client.js': 'Alpine.data("hello", () => ({ words: ["hel", "lo"] }))',
  'views/components/late.njk': '<b x-data="late" x-text="text"></b>',
  'views/components/late.client.js': 'Alpine.data("late", () => ({ text: "late" }))',
  'views/components/greeting.njk': `{% if alpine %}<b x-data="{{ name }}" x-text="text"></b>
    <scripts><script>Alpine.data({{ name | json }}, () => ({ text: {{ name | json }} }))</script></scripts>{% endif %}`
}

/** `GET /part?source=…` renders a fragment. `extensions` are further scripts that follow the front end's own. */
export async function startSite (t, { frontEnd, alpine = false, nonce = false, extensions = [], files, assets }) {
  const scripts = [LIBRARIES[frontEnd], ...extensions].filter(Boolean)
  const libraries = {
    'public/library.js': scripts.map(library).join(';\n'),
    'public/alpine.js': library(`${nonce ? '@alpinejs/csp' : 'alpinejs'}/dist/cdn.min.js`)
  }

  const requests = []
  const app = await siteWith(t, { ...FILES, ...libraries, ...files }, {
    production: true,
    defaultContext: { frontEnd, alpine },
    assets: { fragments: true, integrity: nonce, ...assets },
    before: app => nonce && strictCsp(app)
  })

  app.addHook('onRequest', async (request, reply) => {
    requests.push(request.url)
    reply.locals.nonce = reply.cspNonce?.style
    if (request.query.status) reply.code(Number(request.query.status))
    // Whatever does not wait for these will overtake them.
    if (/\/(?:two|chart|late)-\w+\.(?:css|js)$/.test(request.url)) await sleep(40)
  })

  app.get('/part', async (request, reply) => {
    const html = await reply.viewAsync({ raw: request.query.source })
    if (frontEnd === 'Turbo streams') reply.type('text/vnd.turbo-stream.html')
    return WRAPPERS[frontEnd]?.(html) ?? html
  })

  return { app, requests, start: () => listen(app) }
}
