// Text that only looks like our syntax: code, addresses, XML, and the app's own `slots`.
import nunjucks from 'nunjucks'
import t from 'tap'
import { errorTable, table, viewsWith } from '../support/render.js'

const STYLES = '<Styles><Style ss:ID="a"><Font ss:Bold="1"/></Style></Styles>'
const DECLARATION = '<?xml version="1.0"?>\n'

const { app, view, fail } = await viewsWith(t, {
  'loop.js': 'for (i = 0; i<x-1;i++) if (a<x-y > b) c("<x-b />")',
  'styles.xml.njk': STYLES,
  'styles.xml': STYLES,
  'components/b.njk': 'B',
  'components/404.njk': 'gone',
  'components/a+b.njk': 'sum',
  'components/styled.njk': '<g/>',
  'components/styled.css': 'g { top: 0 }'
})
app.tagHelpers.add('[th-mark]', ({ attrs }) => attrs.without('th-mark'))

/** Each stays as it is, and a tag after it is still found. */
const asText = sources => sources.map(source => [`${source}\n<x-b />`, `${source}\nB`])

t.test('code and addresses are text', t => table(t, view, [
  ...asText([
    'for (i = 0; i<x-1;i++) {}',
    'while (i<x-1 && j>2) {}',
    'if (a<x-y) {} else if (a<x-y || b) {}',
    'c = a<x-y ? 1 : a<x-y/2',
    'if (n<stack && n<styles ) {}',
    'Write to <x-team@example.org> or </x-team@example.org>.'
  ]),
  ['<script>{% include "loop.js" %}</script>', '<script>for (i = 0; i<x-1;i++) if (a<x-y > b) c("B")</script>'],
  ['<x-404 /> <x-a+b></x-a+b>', 'gone sum']
]))

t.test('a misspelt component is still an error', t => errorTable(t, fail, [
  ['a<x-c />', 'UNKNOWN_COMPONENT', 1, 2],
  ['<x-é.c-1 a="1"></x-é.c-1>', 'UNKNOWN_COMPONENT', 1, 1],
  ['<x-500 />', 'UNKNOWN_COMPONENT', 1, 1]
]))

t.test('nothing that begins in a title outlasts it', t => table(t, view, [
  ...asText([
    '<title>a <!-- b</title>',
    '<TITLE>The <script> and <textarea> tags</TITLE>',
    '<title>a<b c="</title>',
    '<title><!-- <x-b /> --></title>',
    '<title>a</title><!-- </title><x-b /> -->',
    '<iframe><!--</iframe><xmp><style></xmp>'
  ]),
  ['<title><!-- {{ 1 }}</title><x-b />', '<title><!-- 1</title>B'],
  ['<title><x-b /></title>', '<title>B</title>']
]))

t.test('in XML letter case counts', t => table(t, view, [
  [`${DECLARATION}<W>${STYLES}<Stack/><X-B/><x-b /></W>`, `${DECLARATION}<W>${STYLES}<Stack/><X-B/>B</W>`],
  [`{# A sheet #}{% set a = 1 -%}\n${DECLARATION}<W>${STYLES}</W>`, `${DECLARATION}<W>${STYLES}</W>`],
  [`<W xmlns="urn:w">${STYLES}</W>`, `<W xmlns="urn:w">${STYLES}</W>`],
  [`${DECLARATION}<Script><x-b /></Script>`, `${DECLARATION}<Script>B</Script>`],
  [`${DECLARATION}<Row th-mark ss:Index="1">a</Row>`, `${DECLARATION}<Row ss:Index="1">a</Row>`],
  ['{% include "styles.xml" %}{% include "styles.xml.njk" %}', STYLES + STYLES],
  ['<html xmlns="http://www.w3.org/1999/xhtml"><X-B /></html>', '<html xmlns="http://www.w3.org/1999/xhtml">B</html>']
]))

t.test('no asset goes before or after an XML document', async t => {
  const assets = '<x-styled /><scripts src="/a.js" />'
  t.equal(await view(`${DECLARATION}<feed>${assets}</feed>\n`), `${DECLARATION}<feed><g/></feed>\n`)
  t.equal(await view(`${DECLARATION}<svg><svg></svg>${assets}</svg>`), `${DECLARATION}<svg><svg></svg><g/></svg>`)
  t.match(await view(`${DECLARATION}<html><head></head>${assets}</html>`), /^<\?xml.*\n<html><head><link .*<\/script><\/html>$/)
  t.match(await view(`${DECLARATION}<svg></svg><p>${assets}</p>`), /^<\?xml.*\?><link .*\n<svg>.*<\/script>$/, 'a fragment that starts with an icon')

  const raw = `${DECLARATION}<feed>${assets}</feed>`
  app.get('/', (request, reply) => reply.viewAsync({ raw }))
  t.equal((await app.inject('/')).body, `${DECLARATION}<feed><g/></feed>`)
})

t.test('with Jinja compat, the app\'s own `slots` and `slot` are data', async t => {
  t.teardown(nunjucks.installJinjaCompat())
  const data = () => ({ slots: [1, 2, 3], slot: ['a', 'b'], n: 1 })
  for (const source of [
    '{{ slots[:2] }} {{ slots[n:] }} {{ slots[::-1] | join("-") }} {{ slot[1:] }}',
    '{% for each in slots[1:] %}{{ each }}{% endfor %}{% if slots[:1] %}y{% endif %}',
    '{{ slots.append(4) }} {{ slots.index(2) }} {{ slots[n] }} {{ slots[:2][1] }}'
  ]) {
    t.equal(await view(source, data()), new nunjucks.Environment([]).renderString(source, data()), source)
  }
})
