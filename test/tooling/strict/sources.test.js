// What the strict check reads in source files, and what it finds there.
import t from 'tap'
import navigation from 'fastify-tag-helpers/navigation'
import { expectMarked, TSCONFIG } from './support.js'

const JSCONFIG = '{ "compilerOptions": { "module": "nodenext", "target": "es2022", "types": [] } }'

t.test('render calls in TypeScript', async t => {
  const problems = await expectMarked(t, {
    'tsconfig.json': TSCONFIG,
    'src/db.ts': `
      import { Kysely, type Generated } from 'kysely'
      export interface Product { name: string, price: number }
      export declare const product: Product
      export declare const kysely: Kysely<{ person: { id: Generated<number>, name: string, age: number | null }, pet: { owner: number, name: string } }>`,
    'src/app.ts': `
      import Fastify, { type FastifyReply } from 'fastify'
      import 'fastify-tag-helpers'
      import 'fastify-tag-helpers/navigation'
      import { kysely, product } from './db.js'

      const app = Fastify()
      declare const reply: FastifyReply
      declare const slug: string
      declare const dict: Record<string, unknown>

      function page (to: FastifyReply, name: string, data: object = {}) {
        return to.viewAsync(name, { title: 'Shop', ...data })
      }
      page(reply, 'wrapped', { product })
      page(reply, «TEMPLATE_NOT_FOUND»'wraped')

      app.decorateReply('show', function (this: FastifyReply, name: string, data: object) { return this.view(name, data) })
      reply.show('decorated', { product })

      app.get('/', async (request, res) => {
        const people = await kysely.selectFrom('person').leftJoin('pet', 'pet.owner', 'person.id').select(['person.name', 'pet.name as pet']).execute()
        const person = await kysely.selectFrom('person').selectAll().executeTakeFirst()
        request.nav.url('home')
        request.nav.url(«UNKNOWN_ROUTE»'hmoe')
        return res.code(200).view('rows', { people, person, query: kysely.selectFrom('pet').selectAll() })
      })

      app.view('mail.txt', { product })
      reply.viewStream('streamed', { product })
      reply.view(slug ? 'either-a' : 'either-b', slug ? { product } : { other: 1 })
      reply.view(\`docs/\${slug}\`, dict)
      reply.view('docs/intro')
      reply.view('spread', { ...dict, product })
      const data = { ...dict, product }
      reply.view('spread-earlier', data)
      reply.view('optional', { ...(slug ? { product } : {}) })
      reply.view({ raw: '{{ a }}' })

      reply.view(«TEMPLATE_NOT_FOUND»'stated/prodcut')
      // th-ignore
      reply.view('made-at-deploy')
      reply.view('stated/product', { product, tone: 'warn' })
      reply.view('stated/product', { «WRONG_TYPE»product: [product], «WRONG_TYPE»tone: 'wran' })
      reply.view(«MISSING_PROP»'stated/product', { prodcut: product })
      reply.view('stated/product', dict)
      reply.viewComponent('count', { 'max-rows': 1 })
      reply.viewComponent('count', { «WRONG_TYPE»maxRows: slug })
      reply.viewComponent(«MISSING_PROP»'count')
      reply.viewComponent('count', { maxRows: 1, «UNKNOWN_PROP»captoin: 'a', class: 'b' })
      reply.viewComponent(«UNKNOWN_COMPONENT»'cuont')
      reply.viewBlock('blocks', 'row', { product })
      reply.viewBlock('blocks', «UNKNOWN_BLOCK»'rwo', { product })

      const schema = { discriminator: { propertyName: 'type' } }
      reply.type('text/html')

      class Database { view (_name: string) {} }
      new Database().view('sales')
      app.tagHelpers.add('shadow-box', ({ partial }) => partial('box', { depth: 1 }))`,
    'views/wrapped.njk': '{{ title }}{{ product.«UNKNOWN_PROPERTY»cost }}{{ «UNKNOWN_VARIABLE»other }}',
    'views/decorated.njk': '{{ product.«UNKNOWN_PROPERTY»cost }}',
    'views/rows.njk': `
      {% for p in people %}{{ p.name }}{{ p.pet }}{{ p.«UNKNOWN_PROPERTY»age }}{% endfor %}{{ person.id.toFixed() }}{{ person.«UNKNOWN_PROPERTY»nmae }}
      {% for pet in «WRONG_TYPE»query %}{% endfor %}`,
    'views/mail.txt': '{{ product.«UNKNOWN_PROPERTY»cost }}',
    'views/streamed.njk': '{{ product.«UNKNOWN_PROPERTY»cost }}',
    'views/either-a.njk': '{{ product.«UNKNOWN_PROPERTY»cost }}',
    'views/either-b.njk': '{{ other }}{{ «UNKNOWN_VARIABLE»third }}',
    'views/docs/intro.njk': '{{ anything }}',
    'views/spread.njk': '{{ anything }}{{ product.«UNKNOWN_PROPERTY»cost }}',
    'views/spread-earlier.njk': '{{ anything }}',
    'views/optional.njk': '{{ product.name }}{{ «UNKNOWN_VARIABLE»other }}',
    'views/stated/product.njk': '{% import type { Product } from "../../src/db.js" %}{% props product: Product, tone?: "plain" | "warn" %}{{ product.«UNKNOWN_PROPERTY»cost }}',
    'views/components/count.njk': '{% props maxRows: number, caption?: string %}{{ maxRows }}',
    'views/layout.njk': '{{ heading }}{% block main %}{% endblock %}',
    'views/blocks.njk': '{% extends "layout.njk" %}{% block main %}{{ all }}{% endblock %}{% block row %}{{ product.«UNKNOWN_PROPERTY»cost }}{% endblock %}',
    'views/box.njk': '{{ depth.«UNKNOWN_PROPERTY»length }}'
  }, {
    packages: { kysely: 'kysely' },
    async setup (app) {
      await app.register(navigation)
      app.get('/', { config: { nav: { id: 'home' } } }, () => '')
    }
  })

  t.strictSame(problems.find(({ code }) => code === 'FST_TH_MISSING_PROP'), {
    file: 'src/app.ts',
    line: 45,
    column: 18,
    code: 'FST_TH_MISSING_PROP',
    message: 'stated/product.njk needs the prop `product`, which is not given here. Check the spelling of `prodcut`: did you mean `product`?'
  })
})

t.test('an app in plain JavaScript', t => expectMarked(t, {
  'jsconfig.json': JSCONFIG,
  'app.cjs': `
    const { find } = require('./db.cjs')

    module.exports = async function (fastify, options) {
      fastify.addHook('preHandler', async (request, reply) => {
        reply.locals = { ...reply.locals, user: request.user }
        reply.locals.menu = [{ href: '/' }]
        Object.assign(reply.locals, { theme: 'dark' })
      })
      fastify.register(require('fastify-tag-helpers'), { options: { onConfigure: env => env.addFilter('pad', (text, size = 2) => text + size) } })

      const globals = { shop: { name: 'a' } }
      Object.entries(globals).forEach(([name, value]) => options.env.addGlobal(name, value))

      fastify.get('/', async (request, reply) => {
        const data = { product: find(), rows: [], chosen: null, counts: {} }
        data.extra = 1
        data.product.sale = true
        data.rows.push({ id: 1 })
        return reply.view('home', data)
      })
      fastify.get('/a', (request, reply) => {
        const data = { one: 1 }
        for (const key in request.query) data[key] = request.query[key]
        return reply.view('filled', data)
      })
      fastify.get('/b', (request, reply) => reply.view('body', request.body))
      fastify.get('/c', (request, reply) => reply.view(«TEMPLATE_NOT_FOUND»'hmoe'))
      options.couch.view('design', 'by-name')
    }`,
  'db.cjs': 'exports.find = () => ({ name: "Lamp", price: 3 })',
  'views/home.njk': `
    {{ product.name | pad("3") }}{{ product.sale }}{{ product.«UNKNOWN_PROPERTY»prise }}{{ extra }}{{ «UNKNOWN_VARIABLE»other }}
    {% for row in rows %}{{ row.id }}{% endfor %}{{ chosen.name }}{{ shop.«UNKNOWN_PROPERTY»city }}{{ counts.any }}
    {{ user.any }}{{ theme }}{% for item in menu %}{{ item.«UNKNOWN_PROPERTY»hfer }}{% endfor %}`,
  'views/filled.njk': '{{ one }}{{ two }}',
  'views/body.njk': '{% for item in items %}{{ item.name }}{{ item }}{% endfor %}<script>f("{{ name }}")</script>{{ them }}'
}, { options: { options: { onConfigure: env => env.addFilter('pad', String) } } }))

t.test('a name that is computed may be that of any page', t => expectMarked(t, {
  'jsconfig.json': JSCONFIG,
  'app.js': `
    export const routes = (reply, request) => [
      reply.view('home', { title: 'a' }),
      reply.view(request.params.page, request.body),
      reply.viewComponent(request.params.name, { size: 1 })
    ]`,
  'views/home.njk': '{{ anything }}{{ «UNKNOWN_VARIABLE»titel }}<x-a /><x-component is="{{ title }}" tone="a" />',
  'views/components/a.njk': '{{ size }}{{ tone }}{{ «UNKNOWN_VARIABLE»colour }}'
}))

t.test('locals that other code is given may have anything', t => expectMarked(t, {
  'jsconfig.json': JSCONFIG,
  'app.js': 'export const route = (reply, fill) => { fill(reply.locals); return reply.render("home", { product: { name: "a" } }) }',
  'views/home.njk': '{{ anything }}{{ product.«UNKNOWN_PROPERTY»nmae }}'
}, { options: { propertyName: 'render' } }))
