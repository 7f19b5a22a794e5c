// Extensions that build trees which Nunjucks's parser never would.
import nunjucks from 'nunjucks'
import markdown from 'nunjucks-markdown'
import t from 'tap'
import { ODD_BLOCKS, ODD_TAGS, oddExtension } from '../support/odd-trees.js'
import { viewsWith } from '../support/render.js'

function onConfigure (env) {
  markdown.register(env, text => text.replace(/^# (.*)$/gm, '<h1>$1</h1>'))
  env.addExtension('odd', oddExtension())
}

const { app, view, fail } = await viewsWith(t, {
  'post.md': '# {{ a }}',
  'part.njk': 'part',
  'components/note.njk': '{% markdown %}# {{ title }}{% endmarkdown %}'
}, { options: { onConfigure } })
const stock = new nunjucks.Environment(new nunjucks.FileSystemLoader(app.root))
onConfigure(stock)

async function assertSame (t, source) {
  t.equal(await view(source, { a: '<' }), stock.renderString(source, { a: '<' }), source)
}

t.test('nunjucks-markdown', async t => {
  await assertSame(t, '{% markdown %}# Hi{% endmarkdown %}')
  await assertSame(t, '<div>\n    {% markdown %}\n      # {{ a }}\n        text\n    {% endmarkdown %}\n</div>')
  await assertSame(t, '{% markdown "post.md" %}')
  t.equal(await view('<x-note title="Hi" />'), '<h1>Hi</h1>')
  t.same(await app.tagHelpers.check(), [])
})

t.test('each odd tree gives the bytes of stock Nunjucks', async t => {
  for (const name of ODD_TAGS) await assertSame(t, `[{% ${name} a %}]{{ c }}`)
  for (const name of ODD_BLOCKS) await assertSame(t, `[{% ${name} a %}<b>{{ a }}{% end${name} %}]{{ c }}`)
})

t.test('helper tags work in a body that stands twice, or is cut out of its list', async t => {
  t.equal(await view('{% twice 1 %}<partial name="part">a</partial>{% endtwice %}'), 'partpart')
  t.equal(await view('{% bareif 1 %}<partial name="part" />{% endbareif %}'), 'part')
})

t.test('an error in a node with no position has that of its tag', async t => {
  t.match(await fail('\n  {% nowhere nothing() %}'), { code: 'FST_TH_RENDER', line: 2 })
  t.match(await fail('\n  {% unknown 1 %}'), { code: 'FST_TH_SYNTAX', line: 2, column: 3 })
})
