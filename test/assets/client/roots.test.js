// Instances whose element comes late, lies elsewhere, or has look-alikes before it.
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { elementsOf, pageOf, siteWith, urlsOf } from '../files/support.js'

/** Renders `page`, and gives its HTML with the short names of the instances' attributes and no scripts of ours. */
async function printed (t, page, templates, scripts) {
  const app = await siteWith(t, Object.fromEntries([
    ...Object.entries({ page, 'components/late': '{% if show %}<i></i>{% endif %}', ...templates }).map(([name, text]) => [`views/${name}.njk`, text]),
    ...scripts.map(name => [`views/${name}.client.js`, 'export default () => {}'])
  ]), { production: true })
  app.tagHelpers.component('late', { load: props => sleep(Number(props.ms ?? 1), {}) })
  app.tagHelpers.add('list-tags', async ({ content, settle }) => elementsOf(String(await settle(content())), 'i').map(({ tag }) => tag).join())
  return (await pageOf(app)).replace(/<script type="module".*?<\/script>|<link rel="modulepreload".*?>|\n/g, '')
    .replace(/data-th-(\w+)-\w{8}/g, '$1').replaceAll('&quot;', '')
}

t.test('client code does not hide async parts from a test of a slot, or from a helper', async t => {
  const templates = { 'components/wrap': '{% if slot %}<p>{{ slot }}</p>{% else %}none{% endif %}', 'components/a': '<x-late show="{{ show }}" />' }
  const page = '<x-wrap><x-a /></x-wrap> <x-wrap><x-a show /></x-wrap> <list-tags><x-a show /></list-tags>'
  t.equal(await printed(t, page, templates, ['components/a']), 'none <p><i a="{}"></i></p> i')
})

t.test('{% client %} under a test of a slot that has to wait', async t => {
  const templates = { 'components/a': '<p>{% if slot %}{% client n=1 %}{{ slot }}{% endif %}</p>' }
  t.equal(await printed(t, '<x-a><x-late show /></x-a><x-a><x-late /></x-a>', templates, ['components/a']), '<p a="{n:1}"><i></i></p><p a="{}"></p>')
})

t.test('of a page\'s blocks the first in the page counts, not the first to end', async t => {
  const base = '{% block a %}{% endblock %}|{% block b %}{% endblock %}|{% block c %}{% endblock %}'
  const page = show => `{% extends "base.njk" %}{% block a %}<x-late ms="20" ${show} />{% endblock %}{% block b %}<x-late show />{% endblock %}{% block c %}<u></u>{% endblock %}`
  t.equal(await printed(t, page('show'), { base }, ['page']), '<i page="{}"></i>|<i></i>|<u></u>')
  t.equal(await printed(t, page(''), { base }, ['page']), '|<i page="{}"></i>|<u></u>')
})

t.test('pushes', async t => {
  const templates = {
    'components/a': '{% props n: number %}\n{% client n=n %}{% if n %}<push to="s"><dialog></dialog></push>{% endif %}',
    'components/b': '<push to="s">{% client n=2 %}<aside></aside></push><a></a>',
    'components/c': '<push to="s"><nav></nav></push>{% if show %}<b></b>{% endif %}'
  }
  t.equal(await printed(t, '<x-a n="1" /><x-b /><x-c show /><x-c />|<stack name="s" />', templates, Object.keys(templates)),
    '<a></a><b c="{}"></b>|<dialog a="{n:1}"></dialog><aside b="{n:2}"></aside><nav></nav><nav></nav>')
})

t.test('code and attribute values that look like elements stay as they are', async t => {
  const base = '<meta content="a <b> c"><script>{% block js %}{% endblock %}</script><scripts><script>{% block item %}{% endblock %}</script></scripts>{% block main %}{% endblock %}'
  const page = '{% extends "base.njk" %}{% block js %}a<b && c>d{% endblock %}{% block item %}e("<u>"){% endblock %}{% block main %}<main></main>{% endblock %}'
  t.equal(await printed(t, page, { base }, ['page', 'base']), '<meta content="a <b> c"><script>a<b && c>d</script><main base="{}" page="{}"></main><script>e("<u>")</script>')
})

t.test('a sheet that two scripts import comes once, before the overrides of both', async t => {
  const app = await siteWith(t, {
    'views/page.njk': '{% include "a.njk" %}{% include "b.njk" %}',
    'views/node_modules/picker/picker.css': 'p{background:url(i.png)}',
    'views/node_modules/picker/i.png': 'image',
    'views/setup.js': 'import "picker/picker.css"',
    'views/first.css': 'i{top:0}',
    'views/a.njk': '',
    'views/a.css': 'p{top:1px}',
    'views/a.client.js': 'import "./first.css"; import "./setup.js"',
    'views/b.njk': '',
    'views/b.css': 'p{top:2px}',
    'views/b.client.js': 'import "picker/picker.css"; import "./b.css"'
  }, { production: true })
  const sheets = await Promise.all(urlsOf(await pageOf(app)).filter(url => url.endsWith('.css')).map(async url => (await app.inject(url)).body))
  const image = /url\((.*)\)/.exec(sheets[1])[1]
  t.same(sheets, ['i{top:0}\n', `p{background:url(${image})}\n`, 'p{top:1px}\n', 'p{top:2px}\n'])
  t.equal((await app.inject(image)).body, 'image')
})

t.test('a sheet with `*` in its name is no pattern', { skip: process.platform === 'win32' }, async t => {
  const app = await siteWith(t, { 'views/a*b.njk': '', 'views/a*b.css': 'p{top:0}', 'views/axb.njk': '', 'views/axb.css': 'p{left:0}' }, { production: true })
  t.equal((await app.inject(urlsOf(await pageOf(app, 'a*b'))[0])).body, 'p{top:0}\n')
})
