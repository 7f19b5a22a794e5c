import fc from 'fast-check'
import t from 'tap'
import { appWith, writeFiles } from '../support/app.js'
import { expectPlanted, places, planted } from './support.js'

const NEXT = '\n«UNKNOWN_COMPONENT»<x-nope />'

t.test('after an error in an expression, the rest of the file is checked', t => expectPlanted(t, [
  `{{ a + «SYNTAX»}} {{ b «SYNTAX»c }}${NEXT}`,
  `{{ «SYNTAX»}}${NEXT}`,
  `{{ a «SYNTAX»}${NEXT}`,
  `«SYNTAX»{{ a\n</p>${NEXT}`,
  `«SYNTAX»{{ "open }}\n<a href="/">x</a>${NEXT}`,
  `{{ "}}" + «SYNTAX»}}${NEXT}`,
  `<x-panel title="{{ a + «SYNTAX»}}" «WRONG_PROP»tone="loud" />${NEXT}`,
  `<x-panel title="{{ a «SYNTAX»">x</x-panel>${NEXT}`,
  `{{ «SYNTAX»() }} {{ «SYNTAX»() }}{% block a %}{{ «SYNTAX»() }}«ATTRIBUTE»<push to="a" b />{% endblock %}${NEXT}`,
  `a «SYNTAX»#} b «SYNTAX»#}${NEXT}`,
  `a «SYNTAX»{# b${NEXT}`,
  'a\r\n\tb «SYNTAX»{{',
  'a «SYNTAX»{%'
]))

t.test('the bodies of a broken statement are checked, and its other tags are not blamed', t => expectPlanted(t, [
  `{% if a == «SYNTAX»%}${NEXT}{% elif b %}${NEXT}{% else %}${NEXT}{% endif %}${NEXT}`,
  `{% if a %}${NEXT}{% elif «SYNTAX»%}${NEXT}{% else %}${NEXT}{% endif %}${NEXT}`,
  `{% «SYNTAX»for a of b %}${NEXT}{% else %}{% endfor %}${NEXT}`,
  `{% if a %}{% endif a «SYNTAX»%}${NEXT}`,
  `{% set a = «SYNTAX»%}{% set b %}${NEXT}{% endset %}`,
  `{% include «SYNTAX»%}${NEXT}`,
  `{% component "panel", title=«SYNTAX»%}{% slot "footer" %}${NEXT}{% endslot %}{% endcomponent %}`,
  `{% props a: «SYNTAX»strng %}${NEXT}`,
  `{% «SYNTAX»%}${NEXT}`,
  `{% block a %}{% endblock %}{% «SYNTAX»block a %}${NEXT}{% endblock %}`
]))

t.test('a statement that is not closed, or closes nothing, is one problem', t => expectPlanted(t, [
  `{% for a in b %}«UNCLOSED_TAG»{% if a %}${NEXT}{% endfor %}${NEXT}`,
  `{% block a %}«UNCLOSED_TAG»{% for a in b %}«UNCLOSED_TAG»{% call a() %}{% endblock %}${NEXT}`,
  `«UNCLOSED_TAG»{% if a %}${NEXT}`,
  `{% if a %}{% for a in b %}«SYNTAX»{% endif %}{% endfor %}{% endif %}${NEXT}`,
  `«UNCLOSED_TAG»{% scripts %}${NEXT}`,
  `«SYNTAX»{% endif %}«SYNTAX»{% else %}${NEXT}`,
  `{% if a %}«SYNTAX»{% endiff %}${NEXT}`,
  `«SYNTAX»{% fro a in b %}${NEXT}{% endfor %}`,
  `{% if a %}«SYNTAX»{% elsif b %}{% endif %}${NEXT}`,
  `«SYNTAX»{% cache 5 %}${NEXT}{% else %}{% endcache %}${NEXT}`
]))

t.test('a broken helper tag is one problem', t => expectPlanted(t, [
  `«UNCLOSED_TAG»<x-icon name="a">${NEXT}`,
  `<x-panel title="a">«UNCLOSED_TAG»<x-icon name="a">text</x-panel>${NEXT}`,
  `{% if a %}«UNCLOSED_TAG»<x-panel title="a">{% endif %}</x-panel>${NEXT}`,
  `«UNCLOSED_TAG»<x-panel title="a">{% if a %}</x-panel>{% endif %}${NEXT}`,
  `«UNCLOSED_TAG»<x-panel title="a"></x-panel ${NEXT}`,
  `«SYNTAX»</x-panel>${NEXT}`,
  `<x-panel «SYNTAX»title=/>${NEXT}`,
  `<x-panel «SYNTAX»title="a><x-slot name='footer'>b</x-slot></x-panel>${NEXT}`,
  `«UNCLOSED_TAG»<x-panel title="a" <p>b</p></x-panel>${NEXT}`,
  `«SYNTAX»<x-{{ name }} />${NEXT}`,
  `<x-panel title="a" «SYNTAX»data-{{ a }}="b">c</x-panel>${NEXT}`
]))

t.test('a broken component is reported in its own file, not at each use', async t => {
  const { files, expected } = planted({
    'components/a.njk': '{% props n: number %}{{ a + «SYNTAX»}}{{ b + «SYNTAX»}}',
    'components/b.njk': '{% props a %}«SYNTAX»{% props b %}',
    'page.njk': '<x-a n="1">b</x-a><x-a «WRONG_PROP»n="one" /><x-b a />'
  })
  t.strictSame(places(await (await appWith(t, files)).tagHelpers.check()), expected)
})

t.test('the app\'s delimiters count', async t => {
  const { files, expected } = planted({ 'page.njk': `{{ a + }} <$ a + «SYNTAX»$> <% if «SYNTAX»%>${NEXT}<% endif %>` })
  const app = await appWith(t, files, { options: { tags: { blockStart: '<%', blockEnd: '%>', variableStart: '<$', variableEnd: '$>' } } })
  t.strictSame(places(await app.tagHelpers.check()), expected)
})

t.test('a file that is not text, or is nested without end, is a problem like any other', async t => {
  const app = await appWith(t, { 'latin.njk': Buffer.from('a\nb\xe9', 'latin1'), 'deep.njk': '{% if a %}'.repeat(20_000), 'fine.njk': '\ufeffa' })
  t.strictSame(places(await app.tagHelpers.check()), ['deep.njk:1:1 FST_TH_LIMIT_DEPTH', 'latin.njk:2:2 FST_TH_ENCODING'])
})

t.test('it finds an error in the syntax exactly when a render fails on one', async t => {
  const pieces = fc.constantFrom(
    '{{ a }}', '{{', '}}', '{%', '%}', '{#', '#}', '"', ' ', '\n', 'a', '+', '>', '/>', '{% if a %}', '{% else %}', '{% endif %}', '{% for a in b %}', '{% endfor %}',
    '{% set a %}', '{% endset %}', '{% raw %}', '{% endraw %}', '<provide', '<provide>', '</provide>', '<provide a="b">', '{% provide %}', '{% endprovide %}', '<!--', '-->'
  )
  const texts = fc.sample(fc.array(pieces, { maxLength: 8 }).map(list => list.join('')), { seed: 7, numRuns: 1500 })
  const app = await appWith(t, {}, { production: true })
  writeFiles(app.root, Object.fromEntries(texts.map((text, index) => [`${index}.njk`, text])))
  const problems = await app.tagHelpers.check()
  const isSyntax = ({ code }) => code === 'FST_TH_SYNTAX' || code === 'FST_TH_UNCLOSED_TAG'
  const differing = []
  let broken = 0
  for (const [index, text] of texts.entries()) {
    const fails = await app.view(`${index}.njk`).then(() => false, isSyntax)
    broken += fails
    if (fails !== problems.some(problem => problem.template === `${index}.njk` && isSyntax(problem))) differing.push(text)
  }
  t.strictSame(differing, [])
  t.ok(broken > 300 && broken < 1300, 'both kinds are tried')
  t.strictSame(problems.filter(problem => !isSyntax(problem)), [], 'a guess causes no problem of another kind')
})
