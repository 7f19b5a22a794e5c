// `<push>`, `<stack>` and `<if-stack>`.
import t from 'tap'
import { errorTable, table, viewsWith, withLater } from '../support/render.js'

const logs = []
const logger = { level: 'warn', stream: { write: line => logs.push(JSON.parse(line).msg) } }
const { app, view, fail } = await viewsWith(t, {}, { options: withLater, limits: { assets: 10 } }, { logger })
app.tagHelpers.add('my-note', ({ assets }) => assets.push('a', '<note>'))
app.get('/', (request, reply) => {
  request.assets.push('a', '<code>', { priority: -1 })
  return reply.viewAsync({ raw: request.query.raw })
})
const get = async raw => (await app.inject({ url: '/', query: { raw } })).body

t.test('pushes', t => table(t, view, [
  ['[<stack name="a" />]<push to="a">1</push><push to="a" priority="1">2</push><push to="a">1</push>[<stack name="a" />]', '[211][211]'],
  ['<stack name="a" />{% for n in [1, 1, 2] %}<push to="a" once>{{ n }}</push><push to="a" once="k">k{{ n }}</push>{% endfor %}', '1k12'],
  ['<stack name="a" /><push to="a">{{ 1 | later(9) }}</push><push to="a">2</push>', '12'],
  ['<stack name="b" /><stack name="a" />{% for n in [1, 2] %}<push to="a" once="k">a<push to="b">b{{ n }}</push><scripts src="/{{ n }}.js" /></push>{% endfor %}',
    'b1a<script src="/1.js"></script>'],
  ['<stack name="a" /><push to="a">(<stack name="b" />)</push>{% push to="b" %}b{% endpush %}', '(b)'],
  ['<stack name="a" /><my-note />', '&lt;note&gt;']
]))

t.test('what depends on whether a stack is filled', t => table(t, view, [
  ['{% for n in [1, 2] %}<stack name="a">none{{ loop.index }}</stack>{% endfor %}', 'none1none2'],
  ['<stack name="a">{{ nothing() }}<scripts src="/a.js" /></stack>{{ "" | later }}<push to="a">a</push>', 'a'],
  ['<push to="a" once="k" /><push to="a" once="k"><push to="b" /></push><stack name="a" />{% stack "b" %}none{% endstack %}', 'none'],
  ['<stack name="a">a<push to="b">b</push></stack><stack name="b"><scripts src="/a.js" /></stack>', 'ab'],
  ['<if-stack name="a">[<stack name="a" required />]<scripts src="/a.js" /></if-stack>', ''],
  ['<if-stack name="a">[<stack name="a" />{{ 1 | later }}]</if-stack><push to="a">a</push>', '[a1]'],
  ['<stack name="b">none</stack><if-stack name="a"><push to="b">b</push></if-stack><push to="a" /><stack name="a" />', 'b']
]))

t.test('code pushes too', async t => {
  t.equal(await get('<if-stack name="a">[<stack name="a" />]</if-stack>'), '[&lt;code&gt;]')
  t.equal(await get('<stack name="a" /><push to="a">1</push>'), '1&lt;code&gt;')
})

t.test('a push that nothing prints is logged', async t => {
  t.same(logs, [])
  await get('<stack name="a" />\n<push to="lost">1</push>')
  await view('<push to="gone" />')
  t.match(logs, [/^\(raw\):2:1: .*"lost"/, /"gone"/])
})

t.test('errors', t => errorTable(t, fail, [
  ['\n<stack name="a" required />', 'STACK_REQUIRED', 2, 1],
  ['<stack name="a" /><push to="a">\n<stack name="a" /></push>', 'CIRCULAR_STACK', 2, 1],
  ['<push>a</push>', 'ATTRIBUTE', 1, 1],
  ['<stack to="a" />', 'ATTRIBUTE', 1, 1],
  ['{% for n in range(11) %}<push to="a" />{% endfor %}', 'LIMIT_ASSETS', 1, 25],
  ['<stack name="a">\n{{ nothing() }}</stack>', 'RENDER', 2, 4]
]))

t.test('of pushes with one key the first in the page counts, not the first to run', t => table(t, view, [
  ['<stack name="a" /><provide b="1">{{ "" | later }}<push to="a" once="k">1</push></provide><push to="a" once="k">2</push>', '1'],
  ['<stack name="a" /><stack name="b"><push to="a" once="k">1</push></stack><push to="a" once="k">2</push>', '1'],
  ['<stack name="a" /><stack name="b">none</stack><provide b="1">{{ "" | later }}<push to="a" once="k">1</push></provide>' +
    '<push to="a" once="k">2<push to="b">b</push></push>', '1none'],
  ['{{ "" | later }}<stack name="a" />{% for n in [1, 2] %}<push to="a" once="k">{{ n if n == 1 else nothing() }}</push>{% endfor %}', '1']
]))

t.test('fallbacks are decided in the order of the page, whenever they were reached', async t => {
  const first = '<provide b="1">{{ "" | later }}<stack name="a">a<push to="b">b</push></stack></provide>'
  t.equal(await view(`${first}<stack name="b">none<scripts src="/b.js" /></stack>`), 'ab')
})
