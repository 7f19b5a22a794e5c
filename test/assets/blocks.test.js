// Declaring assets, and where they print.
import t from 'tap'
import { assetsIn, errorTable, table, viewsWith, withLater } from '../support/render.js'

const libraries = { jquery: { scripts: ['/jquery.js'] } }
const { view, fail } = await viewsWith(t, {
  'base.njk': '<styles render />|<scripts render="true" at="head" />|{% block main %}{% endblock %}|<scripts render /><scripts render />',
  'tag.njk': '<script src="/included.js"></script>'
}, { options: withLater, assets: { libraries }, limits: { assets: 10 } })
const script = name => `<script src="/${name}.js"></script>`
const style = name => `<link rel="stylesheet" href="/${name}.css">`

t.test('placeholders', t => table(t, view, [
  ['{% extends "base.njk" %}', '|||'],
  ['{% extends "base.njk" %}<scripts src="/a.js" />{% block main %}m<styles href="/a.css" /><scripts src="/h.js" at="head" />{% endblock %}',
    `${style('a')}|${script('h')}|m|${script('a')}`],
  ['{% scripts render %}{% endscripts %}-{% scripts priority=1 %}<script src="/a.js"></script>{% endscripts %}', `${script('a')}-`],
  ['<SCRIPTS RENDER="{{ true }}" />-<Scripts SRC="/a.js" />', '<script SRC="/a.js"></script>-'],
  ['<scripts render="false" />-<scripts src="/a.js" />', `-${script('a')}`],
  ['{% set p %} <scripts render /> {% endset %}{{ p | trim | safe }}-<scripts src="/a.js" />', `${script('a')}-`],
  ['<scripts render /><scripts><script>"$& $1 $\'"</script></scripts>', '<script>"$& $1 $\'"</script>'],
  ['{{ text | safe }}-<scripts src="/a.js" />', `<scripts render /><tH"0>-${script('a')}`, { text: '<scripts render /><tH"0>' }]
]))

t.test('items', t => table(t, view, [
  ['<scripts src="/a.js" defer data-a="{{ 1 }}" /><styles href="/p.css" media="print" />',
    '<link rel="stylesheet" href="/p.css" media="print"><script src="/a.js" defer data-a="1"></script>'],
  ['<scripts>{% for n in ["a", "b", "a"] %}{% if n %}<script src="/{{ n }}.js"></script>{% endif %}{% endfor %}</scripts>', `${script('a')}\n${script('b')}`],
  ['{% if false %}<scripts src="/a.js" />{% endif %}<scripts>{% if false %}<script>a</script>{% endif %}</scripts>', ''],
  ['<scripts><script>f({{ "<" | later | json }})</script></scripts>', '<script>f("\\u003c")</script>'],
  ['<styles> <!-- a --> <style>p {}</style> <noscript><link href="/n.css"></noscript> </styles>', '<!-- a -->\n<style>p {}</style>\n<noscript><link href="/n.css"></noscript>'],
  ['<scripts>{% include "tag.njk" %}</scripts><scripts>{% include "tag.njk" %}</scripts>', script('included')],
  ['<scripts><div><script>a</script></div></scripts><scripts><div><script>b</script></div></scripts>', '<div>\n<script>a</script>\n</div>\n<div>\n<script>b</script>\n</div>']
]))

t.test('what prints once', async t => {
  await table(t, async source => assetsIn(await view(source)).join(), [
    ['<scripts src="/b.js" /><scripts src="/a.js" /><scripts priority="1"><script src="/a.js"></script></scripts>', '/a.js,/b.js'],
    ['<styles href="/a.css" /><styles href="/a.css" media="all" /><styles href="/a.css" media="print" />', '/a.css,/a.css'],
    ['<scripts src="/jquery.js" /><scripts needs="jquery" />', '/jquery.js'],
    ['{% for n in [1, 1, 2] %}<scripts><script>{{ n }}</script></scripts>{% endfor %}', '1,2'],
    ['{% for n in [1, 1] %}<scripts repeat><script src="/a.js"></script><script>{{ n }}</script></scripts>{% endfor %}', '/a.js,1,1'],
    ['<scripts once="true"><script>1</script></scripts><scripts once="true"><script>2</script></scripts>', '1,2'],
    ['<styles><link rel="alternate" hreflang="en" href="/"><link rel="alternate" hreflang="de" href="/"></styles>', '/,/'],
    ['{% for n in [1, 2] %}<scripts once="k"><script>{{ n }}</script></scripts>{% endfor %}', '1']
  ])
  await table(t, view, [
    ['<scripts render at="head" />|<scripts render /><scripts src="/a.js" /><scripts src="/a.js" at="head" />', `${script('a')}|`],
    ['<scripts src="/a.js" async /><scripts src="/a.js" defer integrity="x" />', '<script src="/a.js" integrity="x" defer></script>']
  ])
})

t.test('a document that lacks a placeholder', t => table(t, view, [
  ['<!doctype html><html><head></head><body>a</body></html>', '<!doctype html><html><head>SH</head><body>aB</body></html>'],
  ['<!-- c -->\n<!DOCTYPE html><title></head></title><p>a', '<!-- c -->\n<!DOCTYPE html><title></head></title>SH<p>aB'],
  ['<html><head><script>"</head>"</script></HEAD><body><!-- </body> --><p title="</body>"></body ><!-- </body> -->',
    '<html><head><script>"</head>"</script>SH</HEAD><body><!-- </body> --><p title="</body>">B</body ><!-- </body> -->'],
  ['<!doctype html><head><scripts render /></head><body></body>', '<!doctype html><head>HBS</head><body></body>'],
  ['x<!doctype html><head></head><svg><title/></svg></body>', 'x<!doctype html><head>SH</head><svg><title/></svg>B</body>'],
  ['<!doctype html>', '<!doctype html>SHB'],
  ['<p>a</p>', 'S<p>a</p>HB']
].map(([source, expected]) => [
  `${source}<styles href="/s.css" /><scripts src="/h.js" at="head" /><scripts src="/b.js" />`,
  expected.replace(/SHB|HBS|SH|HB|S(?=<p)|(?<=[a>])B/g, marks => [...marks].map(mark => ({ S: style('s'), H: script('h'), B: script('b') })[mark]).join(''))
])))

t.test('errors', async t => {
  await errorTable(t, fail, [
    ['\n <scripts needs="jqeury" />', 'UNKNOWN_LIBRARY', 2, 2],
    ['\n <scripts needs="{{ ["x"] }}"><script>{{ 1 }}</script></scripts>', 'UNKNOWN_LIBRARY', 2, 2],
    ['<scripts priority="high" />', 'ATTRIBUTE', 1, 1],
    ['<scripts at="foot" />', 'ATTRIBUTE', 1, 1],
    ['<scripts rendr />', 'ATTRIBUTE', 1, 1],
    ['<scripts render="yes" />', 'ATTRIBUTE', 1, 1],
    ['<scripts needs />', 'ATTRIBUTE', 1, 1],
    ['<styles src="/a.css" />', 'ATTRIBUTE', 1, 1],
    ['<scripts src="{{ nothing }}" />', 'ATTRIBUTE', 1, 1],
    ['<scripts><script>a</scripts>', 'UNCLOSED_TAG', 1, 10],
    ['{% extends "base.njk" %}<scripts>{% block main %}<script>a</script>{% endblock %}</scripts>', 'DAMAGED_PLACEHOLDER', 1, 50],
    ['<scripts><stack name="a" /></scripts>', 'DAMAGED_PLACEHOLDER', 1, 10],
    ['{% for n in range(11) %}<scripts src="/{{ n }}.js" />{% endfor %}', 'LIMIT_ASSETS', 1, 25]
  ])
  t.match((await fail('<scripts needs="jqeury" />')).message, /did you mean `jquery`\?$/)
  t.equal(await view('{% for n in range(99) %}<scripts src="/a.js" />{% endfor %}'), script('a'))
})
