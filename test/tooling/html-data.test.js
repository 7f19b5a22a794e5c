import t from 'tap'
import { folderWith } from '../support/app.js'
import { projectWith } from '../support/docs.js'
import { command, COMPONENTS } from './support.js'

const named = (list, wanted) => list.find(({ name }) => name === wanted)
const markdown = value => ({ kind: 'markdown', value })

t.test('each built-in tag and component, with props, values and the leading comment', async t => {
  const root = folderWith(t, {
    ...COMPONENTS,
    'components/panel.examples.njk': '',
    'components/toggle.njk': '{# components/toggle.njk #}\n{#-\n  Turns `<a>` on.\n\n    Indented.\n-#}{% props on: boolean = true, size: 1 | 2 | null = 1 %}{{ broken + }}'
  })
  const { status, stdout } = await command(root, ['html-data', '.'])
  const { version, tags } = JSON.parse(stdout)
  t.strictSame([status, version], [0, 1.1])
  t.strictSame(tags.map(({ name }) => name).sort(), [
    'if-stack', 'partial', 'provide', 'push', 'scripts', 'stack', 'styles', 'x-component', 'x-form.row', 'x-icon', 'x-panel', 'x-slot', 'x-toggle'
  ])
  t.ok(tags.every(({ description }) => description.value !== ''))
  t.match(named(tags, 'x-panel').description.value, /^A box with a \\<h2> heading\.\n\n- `title`: `string`, required\n[^]*\n\nSlots: `default`, `footer`\.\n\n`components\/panel\.njk`$/)
  t.strictSame(named(tags, 'x-panel').attributes, [
    { name: 'title', description: markdown('`string`, required') },
    { name: 'tone', description: markdown('`"plain" | "warn"`, default `"plain"`'), values: [{ name: 'plain' }, { name: 'warn' }] },
    { name: 'max-rows', description: markdown('`number`, default `10`') },
    { name: 'open', description: markdown('`boolean`, optional'), valueSet: 'v' },
    { name: 'items', description: markdown('`array`, optional') }
  ])
  t.match(named(tags, 'x-toggle').description.value, /^Turns `<a>` on\.\n\n {2}Indented\.\n\n/)
  t.strictSame(named(tags, 'x-toggle').attributes.map(({ values }) => values.map(({ name }) => name)), [['false', 'true'], ['1', '2']])
  t.strictSame(named(named(tags, 'x-component').attributes, 'is').values.map(({ name }) => name), ['form.row', 'icon', 'panel', 'toggle'])
  t.equal(named(named(tags, 'scripts').attributes, 'render').valueSet, 'v')
})

t.test('with --app, also its helpers, packages and libraries', async t => {
  const { root } = projectWith(t, {
    'views/page.njk': '',
    'shop/cart.njk': '{% props count: number %}',
    'app.js': `import Fastify from 'fastify'
      import tagHelpers from 'fastify-tag-helpers'
      const app = Fastify()
      await app.register(tagHelpers, { root: 'views', assets: { libraries: { jquery: {} } } })
      app.tagHelpers.addComponents({ namespace: 'shop', root: 'shop' })
      app.tagHelpers.add('shadow-box', () => '', { description: 'A box.', attributes: { tone: 'Its colour.' } })
      app.tagHelpers.add('a[th-external]', () => '', { description: 'Leaves the site.', attributes: { 'th-icon': 'An icon.' } })
      export default app`
  })
  const { tags, globalAttributes } = JSON.parse((await command(root, ['html-data', '--app', 'app.js'])).stdout)
  t.strictSame(named(tags, 'shadow-box'), { name: 'shadow-box', description: markdown('A box.'), attributes: [{ name: 'tone', description: markdown('Its colour.') }] })
  t.equal(named(tags, 'x-shop.cart').attributes[0].name, 'count')
  t.strictSame(named(named(tags, 'scripts').attributes, 'needs').values, [{ name: 'jquery' }])
  t.equal(named(globalAttributes, 'th-external').description.value, 'On `<a>`: Leaves the site.\n\n- `th-icon`: An icon.')
  t.equal(named(globalAttributes, 'th-icon').description.value, 'With `th-external`: An icon.')
})
