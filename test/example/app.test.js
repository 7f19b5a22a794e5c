// The example app over HTTP, with no browser.
import t from 'tap'
import { attribute, BROWSER, chartOf, cookiesOf, db, elements, helpDesk, PAGES, post, textOf } from './support.js'

t.setTimeout(120_000)

const nav = (reply, label) => elements(reply, 'nav').find(node => attribute(node, 'aria-label') === label)
const links = node => elements(node, 'a').map(textOf)
const marked = node => elements(node, 'a').filter(link => attribute(link, 'aria-current') !== 'false').map(textOf)
const problems = reply => links(elements(reply, 'div').find(node => attribute(node, 'class')?.includes('th-summary')))

const { app } = await helpDesk(t, 'production')

for (const mode of ['development', 'production']) {
  t.test(`in ${mode}, each page answers each role as it should`, async t => {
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

const ids = page => elements(page, 'small').map(note => Number(/#(\d+)/.exec(textOf(note))[1]))
const list = async query => ids(await app.inject(`/en/tickets?${query}`))
const hrefOf = (page, text) => attribute(elements(page, 'a').find(link => textOf(link) === text), 'href')
const toasts = page => elements(page, 'p').filter(node => attribute(node, 'class') === 'toast').map(textOf)

t.test('the simplest page brings its script once, and its route puts jQuery first', async t => {
  const page = await app.inject('/en/hello')
  const scripts = elements(page, 'script').flatMap(node => /jquery|htmx|\.counter/.exec(attribute(node, 'src') ?? textOf(node)) ?? [])
  t.same(scripts.filter(name => name !== 'htmx'), ['jquery', '.counter'])
  t.ok(scripts.indexOf('jquery') < scripts.lastIndexOf('htmx'))
  t.equal(elements(page, 'button').length, 2)
})

t.test('the list is searched, sorted and paged, and its links keep the rest of the query', async t => {
  t.same(await list('q=INVOICE'), [106, 94])
  t.same(await list('q=heron&sort=subject&order=asc'), [99, 91, 105])
  t.same(await list('q=heron&status=Open'), [105])
  t.same(await list('q=%25'), [], 'a percent sign is no wildcard')
  t.same(await list('sort=priority').then(found => found.slice(0, 4)), [109, 108, 98, 93])

  const pages = await Promise.all([1, 2, 3].map(page => list(`sort=status&page=${page}`)))
  t.equal(new Set(pages.flat()).size, 22, 'each ticket is on a page')
  t.same(await list('sort=status&page=99'), pages[2])

  const page = await app.inject('/en/tickets?status=Solved&sort=subject&order=asc&page=2')
  t.equal(hrefOf(page, 'Previous'), '/en/tickets?status=Solved&sort=subject&order=asc&page=1')
  t.equal(hrefOf(page, 'Subject'), '/en/tickets?status=Solved&sort=subject&order=desc')
  t.equal(hrefOf(page, 'All'), '/en/tickets?sort=subject&order=asc')
})

t.test('a query that makes no sense is dropped, and such an id is a 404', async t => {
  const plain = await list('')
  const queries = ['page=0', 'page=-1', 'page=1.5', 'page=1e99', 'page=x', 'sort=constructor', 'order=up', 'status=x', 'q=a&q=b', 'q=%00', '__proto__=1']
  for (const query of queries) t.same(await list(query), plain, query)
  for (const query of ['q=%00', 'q=a&q=b', 'q=%ED%A0%80']) t.equal((await app.inject(`/customer-picker?${query}`)).statusCode, 200, query)

  for (const id of ['0', '-1', '1.0', '1e2', 'x', '%00', '2147483647', '2147483648']) {
    const replies = await Promise.all([
      ...['tickets', 'customers', 'attachments'].map(path => app.inject(`/en/${path}/${id}`)),
      post(app, `/en/tickets/${id}/delete`, {}, { from: '/en' }),
      post(app, `/en/tickets/${id}/status`, { status: 'Open' }, { from: '/en' })
    ])
    t.same(replies.map(reply => reply.statusCode), [404, 404, 404, 404, 404], id)
  }
})

t.test('a value that the database refuses is a 400, and saves nothing', async t => {
  const before = await list('')
  const ticket = { customer: 'Fjord Freight', subject: 'Half of a ticket', message: 'a\0b' }
  t.equal((await post(app, '/en/tickets/new', ticket)).statusCode, 400)
  t.equal((await post(app, '/en/customers/6/edit', { ...customer, name: '\0' })).statusCode, 400)
  t.same(await list(''), before)
})

t.test('a field that was cleared is cleared in the database', async t => {
  await post(app, '/en/customers/6/edit', { ...customer, end: '2030-01-01', notes: 'Call first.' })
  await post(app, '/en/customers/6/edit', customer)
  t.same(await db.selectFrom('customers').select(['start', 'end', 'notes']).where('id', '=', 6).execute(), [{ start: '2025-06-01', end: null, notes: null }])
})

t.test('an attachment is judged by its bytes, comes back as a download, and goes with its ticket', async t => {
  const reply = attachment => post(app, '/en/tickets/110', { text: 'See the file.', attachment })
  const markup = '<script>alert(1)</script>'
  t.match(problems(await reply(new File([markup], 'photo.png', { type: 'image/png' }))), [/must be a file of one of these types/])
  t.same(problems(await reply(new File(['x'.repeat(2_000_001)], 'long.txt'))), ['Attachment must be no larger than 2 MB'])

  await reply(new File([markup], '<b>é.txt', { type: 'text/html' }))
  const url = hrefOf(await app.inject('/en/tickets/110'), '<b>é.txt')
  const file = await app.inject(url)
  t.equal(file.body, markup)
  t.match(file.headers, { 'content-type': /^text\/plain/, 'content-disposition': /^attachment;/, 'x-content-type-options': 'nosniff' })

  await post(app, '/en/tickets/110/delete', {}, { from: '/en' })
  t.equal((await app.inject(url)).statusCode, 404)
})

t.test('a delete needs staff and a token, returns to the same search, and leaves one toast', async t => {
  const url = '/fr/tickets/94/delete?q=invoice&page=x'
  t.equal((await post(app, url, {}, { from: '/en', role: 'guest' })).statusCode, 403)
  t.equal((await post(app, url, { _csrf: 'wrong' }, { from: '/en' })).statusCode, 403)

  const deleted = await post(app, url, {}, { from: '/en' })
  t.equal(deleted.headers.location, '/fr/tickets?q=invoice')

  const page = await app.inject({ url: deleted.headers.location, cookies: cookiesOf(deleted) })
  t.same(ids(page), [106])
  t.same(toasts(page), ['Le ticket a été supprimé.'])
  t.equal(cookiesOf(page).toast, '')
  t.same(toasts(await app.inject({ url: '/en', cookies: { toast: 'constructor' } })), [])
})

t.test('the chart is cached for each language until a save', async t => {
  const chart = async url => chartOf(await app.inject(url))
  t.same(await chart('/en'), { Open: 4, Waiting: 4, Solved: 12 })
  t.same(await chart('/fr'), { Ouvert: 4, 'En attente': 4, Résolu: 12 })

  await db.updateTable('tickets').set({ status: 'Solved' }).where('id', '=', 97).execute()
  t.same(await chart('/en'), { Open: 4, Waiting: 4, Solved: 12 }, 'a change behind the app\'s back does not show')

  await post(app, '/en/tickets/105/status', { status: 'Solved' }, { from: '/en/tickets/105' })
  t.same(await chart('/en'), { Open: 3, Waiting: 3, Solved: 14 })
})

t.test('the report is streamed from the embedded database too', async t => {
  const { body } = await app.inject({ url: '/en/report', headers: { 'user-agent': BROWSER, accept: 'text/html' } })
  t.match(body, /Loading….*Billing Team/s)
})
