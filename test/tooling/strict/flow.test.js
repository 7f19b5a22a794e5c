// How types flow through templates. All cases are pages of one app, so that they share one TypeScript program.
import t from 'tap'
import forms from 'fastify-tag-helpers/forms'
import { expectMarked, pagesOf, TSCONFIG } from './support.js'

const CASES = {
  variables: [
    '{{ product.name }} {{ «UNKNOWN_VARIABLE»prodcut.name.first }} {{ «UNKNOWN_VARIABLE»forgotten }}',
    '{{ site }} {{ user.name }} {{ user.«UNKNOWN_PROPERTY»nmae }} {{ year.toFixed() }} {{ range(3) | join }} {{ isFragment }}',
    '{{ «UNKNOWN_VARIABLE»True }} {{ none }} {{ undefined }} {{ «UNKNOWN_VARIABLE»greet }}',
    '{% for p in products %}{% set last = p %}{% endfor %}{{ «UNKNOWN_VARIABLE»last }} {{ «UNKNOWN_VARIABLE»p }} {{ «UNKNOWN_VARIABLE»loop }}',
    '{# th-ignore #}\n{{ nothing }}\n{{ «UNKNOWN_VARIABLE»nothing }}\n{#- th-ignore: a plugin gives it -#}\n{{ product.sku }}',
    '{% if user«SYNTAX»?.banned %}no{% endif %}'
  ],
  tested: [
    '{% if flash %}{{ flash.text }}{{ flashKind }}{% endif %}{{ heading | default("Shop") }}{{ note or "" }}{{ a if a is defined }}',
    '{% if «UNKNOWN_VARIABLE»prodcts %}x{% endif %}{{ «UNKNOWN_VARIABLE»cuont | default(1) }}',
    '{% if product.badge %}{{ product.badge.text }}{% endif %}{% if product.«UNKNOWN_PROPERTY»stok %}x{% endif %}',
    '{% if tab == "home" %}x{% endif %}{% if alerts | length %}{% for e in alerts %}{{ e.text }}{% endfor %}{% endif %}',
    '{% set isKnown = visitor is defined %}{% if isKnown %}{{ visitor.name }}{% endif %}',
    '{% if visitor %}{% include "parts/visitor.njk" %}{% endif %}',
    '{% set options = options or {} %}{{ options.size }}{% set meta = meta | default({ title: "a" }) %}{{ meta.image }}',
    '{% if count %}{{ «UNKNOWN_VARIABLE»other }}{% endif %}{% if id %}{% endif %}'
  ],
  properties: [
    '{{ product.«UNKNOWN_PROPERTY»prise }} {{ product["name"] }} {{ product.maker.«UNKNOWN_PROPERTY»town }}',
    '{{ maybe.name }} {{ maybe.«UNKNOWN_PROPERTY»title }} {{ empty.anything.at.all }}',
    '{{ pet.barks }} {{ pet.purrs }} {{ pet.«UNKNOWN_PROPERTY»flies }}',
    '{{ loose.a.b.c }} {{ labels.any.thing }} {{ product[key].any }} {{ mixed.whatever }}',
    '{{ products[0].«UNKNOWN_PROPERTY»nam }} {{ products[count].name }} {{ products.«UNKNOWN_PROPERTY»lenght }} {{ products.«UNKNOWN_PROPERTY»name }}',
    '{{ product.name.toUpperCase().«UNKNOWN_PROPERTY»size }} {{ product.added.getFullYear() }} {{ product.added.«UNKNOWN_PROPERTY»year }}',
    '{{ later.«UNKNOWN_PROPERTY»name }} {{ cart.total() }} {{ cart.first().«UNKNOWN_PROPERTY»cost }} {{ id2.length }}',
    '{% set size = { wide: 2 } %}{{ size.wide }}{{ size.«UNKNOWN_PROPERTY»high }}'
  ],
  loops: [
    '{% for p in products %}{{ p.«UNKNOWN_PROPERTY»nme }}{{ loop.index }}{{ loop.«UNKNOWN_PROPERTY»idx }}{% else %}none{% endfor %}',
    '{% for key, p in byName %}{{ key.length }}{{ p.«UNKNOWN_PROPERTY»cost }}{% endfor %}',
    '{% for key, p in byId %}{{ key.toFixed() }}{{ p.«UNKNOWN_PROPERTY»cost }}{% endfor %}{% for tag in tagSet %}{{ tag.«UNKNOWN_PROPERTY»x }}{% endfor %}',
    '{% for name, n in pairs %}{{ name.length }}{{ n.«UNKNOWN_PROPERTY»length }}{% endfor %}',
    '{% for x in «WRONG_TYPE»count %}{% endfor %}{% for x in «WRONG_TYPE»product %}{% endfor %}{% for x in «WRONG_TYPE»later %}{% endfor %}',
    '{% for x in «WRONG_TYPE»product.name %}{% endfor %}{% for x in "abc" %}{% endfor %}{% for k, v in product %}{% endfor %}{% for x in loose %}{{ x.y }}{% endfor %}',
    '{% set before = "" %}{% for p in products %}{{ before.name }}{{ seen }}{% set before = p %}{% set seen = 1 %}{% endfor %}{{ before.price }}',
    '{% set found = false %}{% block a %}{% for p in products %}{% set found = p %}{% endfor %}{{ found.name }}{% endblock %}',
    '{% set all = [] %}{% for p in products %}{% set _ = all.push(p) %}{% endfor %}{% for p in all %}{{ p.name }}{% endfor %}'
  ],
  set: [
    '{% set p = product %}{{ p.«UNKNOWN_PROPERTY»cost }}{% set p = user %}{{ p.isAdmin }}{{ p.«UNKNOWN_PROPERTY»price }}',
    '{% if count %}{% set x = product %}{{ x.«UNKNOWN_PROPERTY»isAdmin }}{% else %}{% set x = user %}{% endif %}{{ x.price }}{{ x.isAdmin }}{{ x.«UNKNOWN_PROPERTY»other }}',
    '{% set text %}{{ product.«UNKNOWN_PROPERTY»cost }}{% endset %}{{ text | trim }}{% filter upper %}{{ «UNKNOWN_VARIABLE»nope }}{% endfilter %}',
    '{% switch count %}{% case 1 %}{% set x = product %}{% default %}{% set x = user %}{% endswitch %}{{ x.price }}{{ x.«UNKNOWN_PROPERTY»other }}'
  ],
  printing: [
    '{{ «WRONG_TYPE»product }} {{ «WRONG_TYPE»later }} {{ «WRONG_TYPE»products }} {{ «WRONG_TYPE»cart.total }} <a title="{{ «WRONG_TYPE»product.maker }}">',
    '{{ product.added }} {{ product.tags }} {{ product | json }} {{ product | dump }} {{ money }} {{ maybe and maybe.name }} {{ loose }} {{ error }}'
  ],
  filters: [
    '{{ (products | first).«UNKNOWN_PROPERTY»cost }}{% for p in products | sort(false, false, "price") | reverse %}{{ p.«UNKNOWN_PROPERTY»cost }}{% endfor %}',
    '{% for row in products | batch(2) %}{% for p in row %}{{ p.«UNKNOWN_PROPERTY»cost }}{% endfor %}{% endfor %}',
    '{% for name, list in products | groupby("name") %}{{ list[0].«UNKNOWN_PROPERTY»cost }}{% endfor %}{% for k, p in byName | dictsort %}{{ p.«UNKNOWN_PROPERTY»cost }}{% endfor %}',
    '{{ products | sum(«UNKNOWN_PROPERTY»"prise") }}{{ products | join(", ", "name") }}{{ products | selectattr("stock") | length }}',
    '{{ (maybe | default(user)).isAdmin }}{{ «WRONG_TYPE»count | upper }}{{ «WRONG_TYPE»later | length }}{{ count | string | upper }}',
    '{{ product.price | euros }}{{ «WRONG_TYPE»product.name | euros }}{{ product.price | euros(«WRONG_TYPE»"2") }}{{ (count | euros).«UNKNOWN_PROPERTY»cents }}',
    '{{ greet(user.name) }}{{ greet(«WRONG_TYPE»user) }}{{ «WRONG_TYPE»greet() }}{{ «UNKNOWN_VARIABLE»gret("a") }}{{ featured().«UNKNOWN_PROPERTY»cost }}{{ «WRONG_TYPE»product.name() }}'
  ],
  layouts: [
    '{% extends "layouts/inner.njk" %}{% set title = product.name %}{% block body %}{{ fromLayout.«UNKNOWN_PROPERTY»size }}{{ super() }}{% endblock %}',
    '{% extends "layouts/inner.njk" %}{% block «UNKNOWN_BLOCK»bdoy %}{% block mine %}{% endblock %}{% endblock %}{% block main %}{% endblock %}',
    '{% extends loose.layout %}{% block any %}{{ setByLayout }}{{ product.«UNKNOWN_PROPERTY»prise }}{% endblock %}',
    '{% extends "layouts/base.njk" if count else "layouts/inner.njk" %}{% block body %}{{ product.«UNKNOWN_PROPERTY»cost }}{% endblock %}'
  ],
  includes: [
    '{% for item in products %}{% include "parts/item.njk" %}{% endfor %}',
    '<partial name="parts/due" due-days="{{ count }}" who="{{ user }}">{{ product.«UNKNOWN_PROPERTY»cost }}</partial>',
    '{% set either = product %}{% include "parts/either.njk" %}{% set either = user %}{% include "parts/either.njk" %}',
    '<partial name="widgets/{{ key }}" extra="1" />{% include "widgets/one.njk" %}',
    '<partial name="parts/tree" node="{{ tree }}" />',
    '«MISSING_PROP»<partial name="parts/stated" />«WRONG_TYPE»<partial name="parts/stated" size="1" />{% set size = 1 %}{% include "parts/stated.njk" %}'
  ],
  macros: [
    '{% from "macros.njk" import card, each %}{{ card(product) }}{{ card(p=product, big=true) }}{% call(row) each(products) %}{{ row.«UNKNOWN_PROPERTY»cost }}{% endcall %}',
    '{% import "macros.njk" as ui %}{{ ui.«UNKNOWN_PROPERTY»crad(product) }}{{ «UNKNOWN_VARIABLE»card(product) }}{{ ui.who() }}{{ ui.button({ text: "Go", clases: "a" }) }}',
    '{% macro own(a, b=count) %}{{ a.«UNKNOWN_PROPERTY»cost }}{{ b.toFixed() }}{{ user.name }}{% endmacro %}{{ own(product) }}',
    '{% from "with-context.njk" import hello with context %}{{ hello() }}',
    '{% macro deep(x) %}{{ deep([x]) }}{{ deep({ a: x }) }}{% endmacro %}{{ deep(1) }}{% macro unused(a) %}{{ a.b }}{% endmacro %}'
  ],
  components: [
    '<x-price product="{{ product }}" /><x-plain the-title="Hi" item="{{ product }}" /><x-poll id="7" /><x-choice item="a" />',
    '<x-table rows="{{ products }}"><x-slot name="row" let="row, at">{{ row.price }}{{ row.«UNKNOWN_PROPERTY»isAdmin }}{{ at.toFixed() }}</x-slot></x-table>',
    '<x-table rows="{{ [user] }}"><x-slot name="row" let="row">{{ row.isAdmin }}{{ row.«UNKNOWN_PROPERTY»price }}</x-slot></x-table>',
    '<x-table rows="{{ products }}"><x-slot name="row" «UNKNOWN_PROPERTY»let="item">{{ item.any }}</x-slot></x-table>{{ «UNKNOWN_VARIABLE»row }}',
    '<x-table «WRONG_TYPE»rows="{{ product }}" /><x-table rows="{{ loose }}" /><x-table rows="{{ empty }}" />',
    '<x-typed product="{{ product }}" tags="{{ [\'a\'] }}" sale="{{ { percent: 5 } }}" tone="warn" /><x-typed product="{{ maybe }}" tone="{{ key }}" />',
    '<x-typed «WRONG_TYPE»product="{{ user }}" «WRONG_TYPE»tags="{{ [1] }}" «WRONG_TYPE»sale="{{ { percent: \'5\' } }}" «WRONG_TYPE»tone="wran" /><x-typed «WRONG_TYPE»product="product" />',
    '<x-button label="a" class="b" hx-get="/" data-a="1" formaction="/" size="2" «UNKNOWN_PROP»variant="c" /><x-wrapper label="a" «UNKNOWN_PROP»colour="c" /><x-icon viewBox="0" />',
    '{% component "table", rows=products %}{% slot "row", let="row" %}{{ row.«UNKNOWN_PROPERTY»cost }}{% endslot %}{% endcomponent %}',
    '<x-relay rows="{{ products }}"><x-slot let="item">{{ item.«UNKNOWN_PROPERTY»cost }}</x-slot></x-relay>'
  ],
  forms: [
    `<form th-form="{{ form }}">
      <input th-for="name"><input «UNKNOWN_FIELD»th-for="nmae"><input th-for="links[0].url"><input th-for="born.day"><display for="id" />
      <editor «UNKNOWN_FIELD»for="links[0].href" /><span «UNKNOWN_FIELD»th-error-for="name.first"></span><input th-for="{{ key }}"><x-field />
    </form>`,
    '<display form="{{ form }}" «UNKNOWN_FIELD»for="title" /><form th-form="{{ loose }}"><input th-for="any"></form>',
    '<x-form of="{{ form }}"><input th-for="name"><input «UNKNOWN_FIELD»th-for="other"></x-form>'
  ],
  unsafe: [
    '<script>f("{{ «UNSAFE_OUTPUT»product.name }}", {{ count }}, {{ product | json }}, "{{ product.state }}", "{{ loose.a }}")</script>',
    '<a onclick="go(\'{{ «UNSAFE_OUTPUT»user.name | upper }}\')" id={{ «UNSAFE_OUTPUT»key }} data-n={{ count }}>{% set own = "a" %}<style>b { color: {{ own }} }</style>'
  ]
}

const TEMPLATES = {
  'layouts/base.njk': '{% set fromLayout = "a" %}{{ title }}{{ users if users }}{{ «UNKNOWN_VARIABLE»subtitle }}{% block main %}{% endblock %}',
  'layouts/inner.njk': '{% extends "layouts/base.njk" %}{% block main %}{% block body %}{{ product.«UNKNOWN_PROPERTY»cost }}{% endblock %}{% endblock %}',
  'parts/visitor.njk': '{{ visitor.name }}',
  'parts/item.njk': '{{ item.«UNKNOWN_PROPERTY»cost }}{{ loop.index }}{{ user.name }}',
  'parts/due.njk': '{% props limit = 10 %}{{ dueDays.toFixed() }}{{ who.«UNKNOWN_PROPERTY»age }}{{ slot }}{{ uid }}{{ limit }}{{ product.name }}',
  'parts/either.njk': '{{ either.price }}{{ either.isAdmin }}{{ either.«UNKNOWN_PROPERTY»neither }}',
  'parts/tree.njk': '{{ node.«UNKNOWN_PROPERTY»title }}{% for child in node.children %}<partial name="./tree" node="{{ child }}" />{% endfor %}',
  'parts/unused.njk': '{{ anything.goes }}{% for a in b %}{{ loop.«UNKNOWN_PROPERTY»indx }}{% endfor %}',
  'parts/stated.njk': '{% props size: number %}{{ size.toFixed() }}',
  'components/choice.njk': `{% props item, more?, extra = false %}
    {% if item is string %}{{ item }}{% else %}{{ item.label }}{% endif %}{% if more %}{{ item.details }}{% endif %}{{ extra.text }}`,
  'widgets/one.njk': '{{ extra }}',
  'macros.njk': `
    {% macro card(p, big=false) %}{{ p.«UNKNOWN_PROPERTY»cost }}{% if p.html %}{{ p.html }}{% else %}{{ p.text }}{% endif %}{% endmacro %}
    {% macro each(list) %}{% for one in list %}{{ caller(one) }}{% endfor %}{% endmacro %}
    {% macro who() %}{{ «UNKNOWN_VARIABLE»user.name }}{{ year }}{{ greet("a") }}{% endmacro %}
    {% macro button(params) %}{{ params.text }}{{ params.id }}{{ params.«UNKNOWN_PROPERTY»classes }}{% endmacro %}`,
  'with-context.njk': '{% macro hello() %}{{ user.name }}{{ product.«UNKNOWN_PROPERTY»cost }}{% endmacro %}',
  'components/price.njk': '{% props product %}\n<b>{{ product.«UNKNOWN_PROPERTY»prise }}</b>{{ «UNKNOWN_VARIABLE»count }}{{ user.name }}{{ attrs.«UNKNOWN_PROPERTY»class }}',
  'components/plain.njk': '{{ theTitle }}{{ item.«UNKNOWN_PROPERTY»cost }}{{ «UNKNOWN_VARIABLE»never }}{{ optional if optional }}',
  'components/poll.njk': '{% props id: number %}{% for o in options %}{{ o.«UNKNOWN_PROPERTY»lable }}{% endfor %}{{ id.«UNKNOWN_PROPERTY»length }}',
  'components/table.njk': '{% props rows: array %}{% for row in rows %}{{ slots.row(row=row, at=loop.index) }}{% endfor %}',
  'components/relay.njk': '{% props rows %}<x-table rows="{{ rows }}"><x-slot name="row" let="row">{{ slot(item=row) }}</x-slot></x-table>',
  'components/typed.njk': `{% import type { Product, Tone } from "../../src/db.js" %}
    {% props product: Product, tags: string[] = [], sale?: { percent: number }, tone?: Tone %}
    {{ product.«UNKNOWN_PROPERTY»cost }}{{ sale.«UNKNOWN_PROPERTY»percnt }}{{ tags | join }}`,
  'components/wrongly-typed.njk': `{% import type { «WRONG_TYPE»Prodct } from "../../src/db.js" %}{% import type { A } from «WRONG_TYPE»"./none.js" %}
    {% props a: Prodct, b: «WRONG_TYPE»Other[], c: string[] = «WRONG_TYPE»5 %}{{ a.any }}`,
  'components/button.njk': '{% props label: string %}<button {{ attrs.merge(type="button") }}>{{ label }}</button>',
  'components/wrapper.njk': '{% props open?: boolean %}<x-button {{ attrs }} />',
  'components/icon.njk': '{% props name?: string %}<svg {{ attrs }}></svg>',
  'components/field.njk': '<input th-for="name"><input «UNKNOWN_FIELD»th-for="age">',
  'components/form.njk': '{% props of %}<form th-form="{{ of }}">{{ slot }}</form>'
}

const DB = `
export type Tone = 'plain' | 'warn'
export interface Product {
  name: string, price: number, stock: number, tags: string[], added: Date, maker: { city: string }, state: 'new' | 'used'
}
interface Tree { name: string, children: Tree[] }
export declare const data: {
  product: Product, products: Product[], maybe?: Product | null, empty: null, count: number, key: string, tree: Tree
  pet: { barks: boolean } | { purrs: boolean }, loose: any, labels: Record<string, string>, mixed: unknown
  byName: Record<string, Product>, byId: Map<number, Product>, tagSet: Set<string>, pairs: Array<[string, number]>
  later: Promise<Product>, cart: { total (): number, first (): Product }, id2: string & { brand: 1 }
  money: { cents: number, toString (): string }, error: Error
}`

const { files, routes } = pagesOf(CASES, '{ ...data, form: form.from({}) }')

const APP = `
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import { defineForm } from 'fastify-tag-helpers/forms'
import { data } from './db.js'

declare module 'fastify' {
  interface FastifyReply { locals: { user: { name: string, isAdmin: boolean } } }
}

const form = defineForm({
  type: 'object',
  properties: {
    id: { type: 'number', readOnly: true },
    name: { type: 'string' },
    born: { type: 'string', format: 'date' },
    links: { type: 'array', items: { type: 'object', properties: { url: { type: 'string' } } } }
  }
})

const app = Fastify()
await app.register(tagHelpers, {
  defaultContext: { site: 'Shop' },
  options: {
    onConfigure (env) {
      env.addFilter('euros', (amount: number, digits: number = 2) => amount.toFixed(digits))
      env.addGlobal('year', 2030)
      env.addGlobal('featured', () => data.product)
    }
  }
})
app.tagHelpers.addFunction('greet', (_context, name: string) => name)
app.tagHelpers.component('poll', { load: async () => ({ options: [{ label: 'Yes' }] }) })
${routes}`

t.test('the types of a route reach all that it renders', async t => {
  const templates = Object.fromEntries(Object.entries(TEMPLATES).map(([name, text]) => [`views/${name}`, text]))
  const problems = await expectMarked(t, { ...files, ...templates, 'tsconfig.json': TSCONFIG, 'src/db.ts': DB, 'src/app.ts': APP }, {
    options: { options: { onConfigure: env => env.addFilter('euros', String) } },
    setup: app => app.register(forms)
  })
  if (process.env.SHOW) console.log(problems.map(p => `${p.template} ${p.message} | ${p.via?.replace(/\/tmp\/[^/]+\//g, '')}`).join('\n'))

  const messagesOf = name => problems.filter(({ template }) => template === `${name}.njk`).map(({ message }) => message)
  t.equal(messagesOf('components/price')[0], '`Product` has no `prise`. Did you mean `price`?')
  t.match(problems.find(({ template }) => template === 'components/price.njk').via, /^in <x-price> at \S+components-0\.njk:1, rendered at \S+app\.ts:\d+$/)
  t.equal(messagesOf('macros-1')[1], 'Nothing gives `card`. Import it: {% from "macros.njk" import card %}.')
  t.equal(messagesOf('properties-6')[0], '`Promise<Product>` has no `name`. Await the promise before it is given to the template.')
  t.equal(messagesOf('components-6')[2], 'The prop `sale` of <x-typed> has a `percent` that is `"5"`, not `number`. Give it a value of type `{ percent: number; }`.')
  t.equal(messagesOf('layouts-1')[0], 'No layout of this page prints a block "bdoy". Did you mean `body`?')
})
