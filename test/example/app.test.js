// The example app over HTTP, with no browser.
import t from 'tap'
import { attribute, elements, helpDesk, PAGES, post, textOf } from './support.js'

const nav = (reply, label) => elements(reply, 'nav').find(node => attribute(node, 'aria-label') === label)
const links = node => elements(node, 'a').map(textOf)
const marked = node => elements(node, 'a').filter(link => attribute(link, 'aria-current') !== 'false').map(textOf)
const problems = reply => links(elements(reply, 'div').find(node => attribute(node, 'class')?.includes('th-summary')))

for (const mode of ['development', 'production']) {
  await t.test(`in ${mode}, each page answers each role as it should`, async t => {
    const { app, warnings } = await helpDesk(t, mode)
    const refused = { admin: [], agent: ['/admin/teams', '/admin/service-levels'], guest: ['/tickets/new', '/admin/teams', '/admin/service-levels'] }
    for (const [role, pages] of Object.entries(refused)) {
      for (const lang of ['en', 'fr']) {
        const replies = await Promise.all(PAGES.map(page => app.inject({ url: `/${lang}${page}`, cookies: { role } })))
        t.same(replies.map(reply => reply.statusCode), PAGES.map(page => pages.includes(page) ? 403 : 200), `${role}, ${lang}`)
      }
    }
    t.equal((await app.inject('/')).headers.location, '/en')
    t.equal((await app.inject('/_devtools/components')).statusCode, mode === 'production' ? 404 : 200)
    t.same(warnings, [])
  })
}

const { app } = await helpDesk(t, 'production')

t.test('a missing page or record is a 404 in the language of its URL', async t => {
  for (const [url, title] of [['/nowhere', 'Page not found'], ['/fr/nowhere', 'Page introuvable'], ['/fr/customers/99/edit', 'Page introuvable']]) {
    const reply = await app.inject(url)
    t.same([reply.statusCode, elements(reply, 'h1').map(textOf)], [404, [title]], url)
  }
})

t.test('so is a URL with an empty param', async t => {
  for (const url of ['/en/tickets/', '/en/customers//edit']) {
    const reply = await app.inject(url)
    t.same([reply.statusCode, elements(reply, 'h1').map(textOf)], [404, ['Page not found']], url)
  }
})

t.test('the menu and the trail follow the language, the record and the role', async t => {
  const english = await app.inject('/en/customers/2/edit')
  t.same(links(nav(english, 'Breadcrumb')), ['Customers', 'Blue Heron Books', 'Edit'])
  t.same(links(nav(english, 'Main menu')), ['Overview', 'Tickets', 'Customers', 'Report', 'Teams', 'Service levels'])
  t.same(marked(nav(english, 'Main menu')), ['Customers'])

  const french = await app.inject('/fr/customers/2/edit?role=agent')
  t.same(links(nav(french, 'Fil d’Ariane')), ['Clients', 'Blue Heron Books', 'Modifier'])
  t.same(links(nav(french, 'Menu principal')), ['Accueil', 'Tickets', 'Clients', 'Rapport'])
  t.same(marked(nav(french, 'Menu principal')), ['Clients'])
})

t.test('the report route puts the charts before htmx', async t => {
  const order = async url => elements(await app.inject(url), 'script').flatMap(node => /bars|htmx/.exec(attribute(node, 'src')) ?? [])
  t.same(await order('/en'), ['htmx', 'bars'])
  t.same(await order('/en/report'), ['bars', 'htmx'])
})

t.test('only the nonce lets a script or style run', async t => {
  const policy = (await app.inject('/en')).headers['content-security-policy']
  t.match(policy, /script-src 'nonce-[^' ]+';style-src 'nonce-[^' ]+';/)
})

t.test('the sitemap has both languages and no guarded page', async t => {
  const listed = [...(await app.inject('/sitemap.xml')).body.matchAll(/<loc>https:\/\/desk\.example(.*?)<\/loc>/g)].map(match => match[1])
  const pages = ['', '/report', '/tickets', '/customers', ...[1, 2, 3, 4, 5, 6].map(id => `/customers/${id}`)]
  t.same(listed.sort(), ['/en', '/fr'].flatMap(lang => pages.map(page => lang + page)).sort())
})

t.test('customers are exported as CSV', async t => {
  const reply = await app.inject('/en/customers.csv')
  t.match(reply.headers['content-disposition'], /^attachment; filename="?customers\.csv/)
  const lines = reply.body.split('\r\n')
  t.same(lines.slice(0, 2), ['\uFEFFname,email,plan,city,start,end', 'Northwind Traders,it@northwind.example,Enterprise,Bristol,2025-01-01,'])
  t.equal(lines.length, 8)
})

const customer = {
  name: '<b>Paper</b> & Co', email: 'it@paper.example', plan: 'Starter', start: '2025-06-01',
  'address.street': '1 Quay', 'address.postcode': '4050', 'address.city': 'Porto'
}

t.test('the customer form checks its rules, then saves', async t => {
  const bad = await post(app, '/en/customers/6/edit', {
    ...customer, name: 'Fjord Freight', end: '2025-05-31', paysByInvoice: 'true', 'links[0].label': 'Shop', 'links[0].url': 'shop'
  })
  t.equal(bad.statusCode, 422)
  t.same(problems(bad), [
    'Another customer has this name',
    'End date must not be before Start date',
    'Order number is required',
    'Web address must be a web address, such as https://example.com'
  ])
  t.same(problems(await post(app, '/fr/customers/6/edit', { ...customer, 'address.city': '' })), ['Ville : ce champ est obligatoire'])

  const good = await post(app, '/en/customers/6/edit', customer)
  t.equal(good.headers.location, '/en/customers/6')
  t.same(elements(await app.inject('/en/customers/6'), 'h1').map(textOf), [customer.name])
})

t.test('a guest reads the same view, without the staff fieldset, and cannot post', async t => {
  const [staff, guest] = await Promise.all(['agent', 'guest'].map(role => app.inject({ url: '/en/customers/1/edit', cookies: { role } })))
  const legends = reply => elements(reply, 'legend').map(textOf)
  t.same(legends(staff).filter(legend => !legends(guest).includes(legend) && !legend.startsWith('Link')), ['Staff only'])
  t.same(elements(guest, 'button'), [])
  t.same(new Set(elements(guest, 'input').map(input => attribute(input, 'readonly') ?? attribute(input, 'disabled'))), new Set(['']))
  t.notMatch((await app.inject('/en/customers/1?role=guest')).body, 'Prefers email')

  for (const url of ['/en/customers/1/edit', '/en/tickets/new', '/en/tickets/109']) {
    t.equal((await post(app, url, customer, { role: 'guest' })).statusCode, 403, url)
  }
})

t.test('tickets and the poll work with no script', async t => {
  const ticket = { customer: 'Fjord Freight', subject: 'Lost parcel', priority: 'Low', message: 'Where is it?' }
  t.same(problems(await post(app, '/en/tickets/new', { ...ticket, customer: 'Nobody' })), ['Choose a customer from the list'])
  t.equal((await post(app, '/en/tickets/new', ticket)).headers.location, '/en/tickets/110')

  t.equal((await post(app, '/polls/channel', { choice: 'Phone' }, { from: '/en' })).statusCode, 303)
  t.equal((await post(app, '/polls/channel', { choice: 'constructor' }, { from: '/en' })).statusCode, 422)
  t.same(elements(await app.inject('/en'), 'progress').map(bar => attribute(bar, 'value')), ['14', '23', '7'])
})
