import t from 'tap'
import { addPages, describePage, siteWith, visit } from './support.js'

const isAdmin = request => request.user === 'admin'
const ADMIN = { headers: { 'x-user': 'admin' } }
const signIn = async request => { request.user = request.headers['x-user'] }

const ROUTES = {
  '/admin/users': { id: 'users', parent: 'admin', title: 'Users' },
  '/': { id: 'home', title: 'Home' },
  '/admin': { id: 'admin', parent: 'home', title: 'Admin', allow: isAdmin }
}

t.test('hides a branch and refuses its routes', async t => {
  const app = await siteWith(t, ROUTES)
  app.addHook('preHandler', signIn)
  app.post('/admin/users', { config: { nav: 'users' } }, () => 'saved')
  app.register(async scope => scope.get('/', { config: { nav: { id: 'logs', parent: 'users' } } }, () => 'logs'), { prefix: '/logs' })
  app.get('/may', async request => ({ users: await request.nav.allows('users') }))

  t.equal((await visit(app, '/')).menu, 'Home*!')
  t.equal((await visit(app, '/', { menu: { from: 'admin', withRoot: true } })).menu, '')
  t.equal((await visit(app, '/', ADMIN)).menu, 'Home*!(Admin(Users))')
  t.strictSame([await visit(app, '/may'), await visit(app, '/may', ADMIN)], [{ users: false }, { users: true }])
  for (const route of ['GET /admin', 'HEAD /admin', 'GET /admin/users', 'POST /admin/users', 'GET /logs', 'GET /logs/', 'HEAD /logs', 'HEAD /logs/']) {
    const [method, url] = route.split(' ')
    t.strictSame([(await app.inject({ method, url })).statusCode, (await app.inject({ method, url, ...ADMIN })).statusCode], [403, 200], route)
  }
  t.match(await visit(app, '/admin'), { code: 'FST_TH_FORBIDDEN' })
})

t.test('comes after every authentication hook', async t => {
  const config = { nav: { id: 'admin', allow: isAdmin } }
  const hooks = Object.freeze([signIn])
  for (const [name, declare] of Object.entries({
    'a later hook of the context': app => app.get('/', { config }, () => 'in').addHook('preHandler', signIn),
    'the route\'s hook': app => app.get('/', { config, preHandler: signIn }, () => 'in'),
    'the route\'s list of hooks': app => app.get('/', { config, preHandler: hooks }, () => 'in'),
    'a hook from a later onRoute': app => app.addHook('onRoute', route => { route.preHandler = signIn }).get('/', { config }, () => 'in'),
    'a question asked too early': app => app.get('/', { config, onRequest: request => request.nav.allows('admin'), preHandler: signIn }, () => 'in')
  })) {
    const app = await siteWith(t)
    declare(app)
    t.strictSame([(await app.inject('/')).statusCode, (await app.inject({ url: '/', ...ADMIN })).body], [403, 'in'], name)
  }
})

t.test('is asked once a request, from the root down, with its own params', async t => {
  const asked = []
  const app = await siteWith(t, {
    '/teams/:id': { id: 'team', title: 'Team', params: request => ({ id: request.params.team ?? 1 }), allow: async (request, { id }) => asked.push(id) && id === '1' },
    '/teams/:team/files/:id': { id: 'file', parent: 'team', title: 'File', allow: () => asked.push('file') }
  })
  const schema = { params: { type: 'object', properties: { team: { type: 'integer' } } } }
  app.get('/typed/:team', { schema, config: { nav: 'team' } }, () => 'in')
  t.equal((await app.inject('/typed/1')).body, 'in')
  t.strictSame(asked.splice(0), ['1'], 'as text, whatever a schema makes of them')
  t.equal((await visit(app, '/teams/1/files/2')).trail, 'Team > File')
  t.strictSame(asked.splice(0), ['1', 'file'])
  t.equal((await visit(app, '/teams/2/files/1')).statusCode, 403)
  t.strictSame(asked.splice(0), ['2'])
  t.equal((await visit(app, '/teams/2')).statusCode, 403, 'on its own route, `params` does not replace what was asked for')
})

t.test('guards the routes under a heading', async t => {
  const app = await siteWith(t, { '/a': { id: 'a', parent: 'staff' } }, { nodes: [{ id: 'staff', title: 'Staff', allow: () => false }] })
  t.equal((await app.inject('/a')).statusCode, 403)
})

t.test('an `allow` that fails lets nobody in', async t => {
  const app = await siteWith(t, {
    '/a': { id: 'a', allow: () => { throw Object.assign(new Error('Sign in'), { statusCode: 401 }) } },
    '/b': { id: 'b', allow: () => Promise.reject() }
  })
  t.equal((await app.inject('/a')).statusCode, 401)
  t.equal((await app.inject('/b')).statusCode, 403)
})

t.test('an error page shows no more than its request may see, and does not fail again', async t => {
  const app = await siteWith(t)
  app.setErrorHandler(async (error, request) => ({ error: error.message, ...await describePage(request) }))
  addPages(app, {
    ...ROUTES,
    '/files/:id': { id: 'file', parent: 'home', menu: false, title: (request, { id }) => ({ 1: { name: 'Secret plan' } })[id].name },
    '/broken': { id: 'broken', parent: 'home', title: 'Broken', allow: request => request.query.broken && request.no.such }
  })
  app.addHook('onRequest', async request => { if (request.query.stranger) throw new Error('Sign in') })

  t.match(await visit(app, '/admin/users'), { error: 'You may not', trail: /^Home$/, menu: /^Home\*\^$/ })
  t.match(await visit(app, '/files/1'), { trail: 'Home > Secret plan' })
  t.match(await visit(app, '/files/1?stranger=1'), { error: 'Sign in', trail: /^Home$/ })
  t.match(await visit(app, '/files/2'), { error: 'name', trail: /^Home$/ })
  t.match(await visit(app, '/?broken=1'), { error: 'such', menu: /^Home\*!$/ })
})

t.test('an unguarded route on a guarded path gets a warning', async t => {
  const logs = []
  const app = await siteWith(t, ROUTES, {}, { logger: { level: 'warn', stream: { write: line => logs.push(JSON.parse(line).msg) } } })
  app.post('/admin/users', () => 'saved')
  app.post('/', () => 'open')
  await app.ready()
  t.strictSame(logs, ['`allow` guards GET /admin/users but not POST /admin/users. To guard it, add `config: { nav: "users" }`.'])
})
