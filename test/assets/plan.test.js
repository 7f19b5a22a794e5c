// Pages that differ only in their data share an order, and never each other's text.
import fc from 'fast-check'
import t from 'tap'
import { appWith } from '../support/app.js'

const block = fc.record({
  kind: fc.constantFrom('scripts', 'styles'),
  priority: fc.integer({ min: 0, max: 1 }),
  extra: fc.constantFrom('', '', ' once="k"', ' repeat', ' needs="late"'),
  element: fc.constantFrom('<script>%</script>', '<script type="module" async>%</script>', '<script src="/%.js"></script>', '<style>%</style>', '<noscript>%</noscript>'),
  isComputed: fc.boolean()
})
const words = fc.array(fc.constantFrom('a', 'b', 'c', 'd', 'e', 'f'), { minLength: 5, maxLength: 5 })

t.test('computed code prints as the same code written out does, render after render', async t => {
  const app = await appWith(t, {}, { production: true, assets: { libraries: { late: { scripts: [{ src: '/late.js', async: true }] } } } })
  const source = (blocks, text) => blocks.map(({ kind, priority, extra, element, isComputed }, index) =>
    `<${kind} priority="${priority}"${extra}>${element.replace('%', isComputed ? text(index) : 'a')}</${kind}>`).join('')
  await fc.assert(fc.asyncProperty(fc.array(block, { maxLength: 5 }), fc.array(words, { minLength: 4, maxLength: 4 }), async (blocks, renders) => {
    for (const values of renders) {
      const computed = await app.view({ raw: source(blocks, index => `{{ values[${index}] }}`) }, { values })
      if (computed !== await app.view({ raw: source(blocks, index => values[index]) })) return false
    }
  }), { seed: 1, numRuns: 300 })
  t.pass()
})

t.test('list() and a late declaration see the request\'s own code', async t => {
  const app = await appWith(t, { 'page.njk': '<!doctype html><body><scripts><script>{{ code }}</script></scripts><scripts render /></body>' }, { production: true })
  app.get('/:code', async (request, reply) => {
    const html = await reply.viewAsync('page', request.params)
    request.assets.script('/late.js')
    return html.replace('<body>', `<body id="${request.assets.list().scripts[0].code}">`)
  })
  for (const code of ['one', 'two']) {
    t.equal((await app.inject(`/${code}`)).body, `<!doctype html><body id="${code}"><script>${code}</script><script src="/late.js"></script></body>`)
  }
})
