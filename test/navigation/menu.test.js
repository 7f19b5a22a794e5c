import t from 'tap'
import { describePage, siteWith, visit } from './support.js'

const ROUTES = {
  '/:lang/customers/:id/edit': { id: 'edit', parent: 'customer', title: 'Edit' },
  '/:lang': { id: 'home', title: 'Home' },
  '/:lang/customers': { id: 'customers', parent: 'home', title: 'Customers', order: 2 },
  '/:lang/customers/new': { id: 'new', parent: 'customers', title: 'New' },
  '/:lang/customers/:id': { id: 'customer', parent: 'customers', menu: false, title: async (request, { id }) => `No.${id}` },
  '/:lang/export': { id: 'export', parent: 'customers' },
  '/:lang/products/:sku': { id: 'product', parent: 'home', title: 'Product' },
  '/:lang/news': { id: 'news', parent: 'home', title: 'News', order: 1 },
  '/:lang/terms': { id: 'terms', parent: 'more', title: 'Terms' }
}
const NODES = [
  { id: 'more', parent: 'home', title: 'More', order: 2.5 },
  { id: 'help', parent: 'more', title: 'Help', url: 'https://help.example.org/' },
  { id: 'empty', parent: 'home', title: 'Empty' }
]

t.test('menus', async t => {
  const app = await siteWith(t, ROUTES, { nodes: NODES })
  for (const [url, menu, expected] of [
    ['/en', undefined, 'Home*!(News Customers(New) More(Help Terms))'],
    ['/en/customers/new', { from: 'home' }, 'News Customers*(New*!) More(Help Terms)'],
    ['/en/customers/7/edit', { from: 'home' }, 'News Customers*^(New) More(Help Terms)'],
    ['/en/customers/new', { from: 'home', depth: 1 }, 'News Customers*^'],
    ['/en/terms', { from: 'home', depth: 2 }, 'News Customers(New) More*(Help Terms*!)'],
    ['/en/products/9', { from: 'home', depth: 1 }, 'Product*! News Customers'],
    ['/en/customers/7/edit', { from: 'customer', withRoot: true }, 'No.7 Edit*!'],
    ['/en', { from: 'home', depth: 1, withRoot: true }, 'Home*! News Customers'],
    ['/en/news', { from: 'customers', withRoot: true }, 'Customers New'],
    ['/en/news', { from: 'news' }, '']
  ]) t.equal((await visit(app, url, { menu })).menu, expected, `${url} ${JSON.stringify(menu)}`)

  t.match(await visit(app, '/en', { menu: { from: 'hom' } }), { code: 'FST_TH_UNKNOWN_ROUTE' })
  t.match(await visit(app, '/en', { menu: { depth: 0 } }), { code: 'FST_TH_OPTION' })
})

t.test('breadcrumbs', async t => {
  const app = await siteWith(t, { ...ROUTES, '/review': { id: 'review', parent: 'product', title: 'Review' } }, { nodes: NODES })
  const crumbs = async url => (await visit(app, url)).crumbs.map(({ title, url, current }) => [title, url, current])
  t.strictSame(await crumbs('/fr/customers/a%2Fb/edit'), [
    ['Home', '/fr', false], ['Customers', '/fr/customers', false], ['No.a/b', '/fr/customers/a%2Fb', false], ['Edit', '/fr/customers/a%2Fb/edit', true]
  ])
  t.strictSame(await crumbs('/fr/terms'), [['Home', '/fr', false], ['More', undefined, false], ['Terms', '/fr/terms', true]])
  t.strictSame(await crumbs('/review'), [['Home', undefined, false], ['Product', undefined, false], ['Review', '/review', true]])
  t.equal((await visit(app, '/fr/export')).trail, 'Home > Customers')
})

t.test('titles', async t => {
  let asked = 0
  const app = await siteWith(t, {
    '/': { id: 'home', title: 'Home' },
    '/a': { id: 'a', parent: 'home', title: 'Untranslated' },
    '/b': { id: 'b', parent: 'a', title: () => { asked++; return 'Home' } },
    '/c': { id: 'c', title: request => ({ null: null, zero: 0, object: {} })[request.query.c] }
  }, { translate: async (text, request) => request.query.fr && { Home: 'Accueil' }[text] })
  app.get('/renamed', { config: { nav: 'b' } }, request => {
    request.nav.setTitle(request.query.id ?? request.nav.current, request.query.title)
    return describePage(request)
  })

  t.equal((await visit(app, '/b?fr=1')).trail, 'Accueil > Untranslated > Home', 'only fixed titles are translated')
  t.equal(asked, 1, 'a title is asked for once a request')
  t.equal((await visit(app, '/renamed?fr=1&title=Home')).trail, 'Accueil > Untranslated > Home')
  t.equal(asked, 1, 'and not at all when it is set')
  t.equal((await visit(app, '/renamed?id=home&title=Start')).menu, 'Start*(Untranslated*(Home*!))')
  t.equal((await visit(app, '/a')).trail, 'Home > Untranslated', 'the next request has the old title')
  t.equal((await visit(app, '/c?c=null')).trail, '')
  t.equal((await visit(app, '/c?c=zero')).trail, '0')
  t.match(await visit(app, '/c?c=object'), { code: 'FST_TH_ARGUMENT', message: '`c` (GET /c) gave {}' })
  t.match(await visit(app, '/renamed'), { code: 'FST_TH_ARGUMENT' })
  t.match(await visit(app, '/renamed?id=z&title=Z'), { code: 'FST_TH_UNKNOWN_ROUTE' })
})

t.test('a page that is not found has a menu and no trail', async t => {
  const app = await siteWith(t, { '/:lang': { id: 'home', title: 'Home' } }, { defaultParams: { lang: 'en' } })
  app.get('/gone/:id', { config: { nav: { id: 'gone', parent: 'home', title: 'Gone' } } }, (request, reply) => reply.callNotFound())
  app.setNotFoundHandler(describePage)
  for (const url of ['/no/such/page', '/gone/1']) t.strictSame(await visit(app, url), { crumbs: [], trail: '', menu: 'Home' })
})
