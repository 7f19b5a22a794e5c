// What becomes of the rules of a scoped sheet.
import t from 'tap'
import { failure, writeFiles } from '../../support/app.js'
import { hashOf, inBothModes, pageOf, siteWith, urlsOf } from '../files/support.js'
import { cssOf, placeOf } from './support.js'

/** For each sheet, what is served, with `@` for the `:where()` of its attribute and `-@` for the end of a name. */
async function scoped (t, sheets, files) {
  const app = await siteWith(t, {
    ...Object.fromEntries(sheets.flatMap((css, index) => [[`views/${index}.njk`, '<p></p>'], [`views/${index}.scoped.css`, css]])),
    ...files
  }, { production: true })

  return Promise.all(sheets.map(async (_, index) => {
    const html = await pageOf(app, index)
    const [attribute, hash] = /data-s-(\w+)/.exec(html)
    return (await cssOf(app, html)).replaceAll(`:where([${attribute}])`, '@').replaceAll(hash, '@').trim()
  }))
}

t.test('selectors', async t => {
  const cases = [
    ['.a, p > b ~ *', '.a@,p@>b@~*@'],
    ['a:hover::before, a:after, ::selection', 'a:hover@:before,a@:after,@::selection'],
    ['input::file-selector-button:hover', 'input@::file-selector-button:hover'],
    ['.a:not(.b):has(> .c) :is(h1, h2)', '.a:not(.b):has(>.c)@ :is(h1,h2)@'],
    ['[title="a, :deep(b)"] .md\\:flex', '[title="a, :deep(b)"]@ .md\\:flex@'],
    [':global(.dark) .a', '.dark .a@'],
    [':global(body > .a):hover::after', 'body>.a:hover:after'],
    ['.a :global(b, i)', '.a@ b,.a@ i'],
    ['.a:global(.on), .a:not(:global(.b))', '.a:is(.on)@,.a:not(:is(.b))@'],
    [':is(:global(.dark), .b) .a', ':is(.dark,.b@) .a@'],
    ['.a :deep(b) i', '.a@ b i'],
    ['.a:deep(b), .c > :deep(b), .d :deep(> b)', '.a@ b,.c@>b,.d@ >b'],
    [':deep(b, i::after)', '@ b,@ i::after'],
    [':global(.dark) :deep(b)', '.dark @ b']
  ]
  const results = await scoped(t, cases.map(([selector]) => `${selector} { top: 0 }`))
  for (const [index, [selector, expected]] of cases.entries()) t.equal(results[index], `${expected}{top:0}`, selector)
})

t.test('nested rules and at-rules', async t => {
  const cases = [
    ['.a { &:hover { top: 0 } > .b { top: 1px } .c & { top: 2px } }', '.a@{&:hover{top:0}>.b@{top:1px}.c@ &{top:2px}}'],
    ['.a { :deep(.b) { .c { top: 0 } } }', '.a@{.b{.c{top:0}}}'],
    [':global(.dark) { .a { top: 0 } :deep(.b) { top: 1px } }', '.dark{.a@{top:0}@ .b{top:1px}}'],
    ['.a { :where(& > :not(:last-child)) { top: 0 } }', '.a@{:where(&>:not(:last-child))@{top:0}}'],
    ['.a { :is(.group:hover &) { top: 0 } }', '.a@{:is(.group:hover &)@{top:0}}'],
    [':root, :host { top: 0 } :root { top: 1px }', ':root,:host{top:0}:root@{top:1px}'],
    ['@layer a { @media print { .a { top: 0 } } }', '@layer a{@media print{.a@{top:0}}}'],
    ['@font-face { font-family: a }', '@font-face{font-family:a}'],
    ['@import "./shared.css"; .a { background: url(/a.png) }', `.shared@{top:0}.a@{background:url(/_assets/a-${hashOf('a')}.png)}`]
  ]
  const results = await scoped(t, cases.map(([css]) => css), { 'views/shared.css': '.shared { top: 0 }', 'public/a.png': 'a' })
  for (const [index, [css, expected]] of cases.entries()) t.equal(results[index], expected, css)
})

t.test('the names of keyframes are the file\'s own', async t => {
  const cases = [
    ['fade', 'animation: fade 1s, other 2s; content: "fade"', 'animation:fade-@ 1s,other 2s;content:"fade"'],
    ['fade', 'animation-name: other, fade', 'animation-name:other,fade-@'],
    ['fade', '--a: fade; --b: fade; animation: var(--a, fade) 1s', '--a: fade-@;--b: fade;animation:var(--a, fade-@) 1s'],
    ['end', 'animation: 1s steps(2, end) end', 'animation:1s steps(2,end) end-@'],
    ['reverse', 'animation: 1s reverse reverse', 'animation:1s reverse reverse-@']
  ]
  const results = await scoped(t, cases.map(([name, body]) => `@keyframes ${name} { to { top: 0 } } p { ${body} }`))
  for (const [index, [name, body, expected]] of cases.entries()) {
    t.equal(results[index], `@keyframes ${name}-@{to{top:0}}p@{${expected}}`, body)
  }
})

inBothModes(t, 'it comes after the plain sheet, and that after what the script imports', async (t, production) => {
  const app = await siteWith(t, {
    'views/page.njk': '<p></p>',
    'views/page.scoped.css': 'p { top: 0 }',
    'views/page.css': 'p { top: 1px }',
    'views/page.client.js': 'import "./library.css"',
    'views/library.css': 'p { top: 2px }'
  }, { production })

  const names = urlsOf(await pageOf(app)).map(url => url.replace(/^.*\/|-\w{16}/g, ''))
  t.same(names, ['page.client.css', 'page.css', 'page.scoped.css', 'page.js'])
})

t.test('wrong CSS is an error at its line, and the next edit mends it', async t => {
  const app = await siteWith(t, { 'views/page.njk': '<p></p>', 'views/other.njk': '<p></p>', 'views/other.scoped.css': 'p { top: 0 }' })
  const cases = [
    ['p {\n  color red;\n}', '2:3', 'Unknown word'],
    ['a {}\np {\n  top: 0', '2:1', 'Unclosed block'],
    ['a {}\n\n  :global .a { top: 0 }', '3:3', '`:global` needs a selector in brackets'],
    ['a {}\n.a :deep() { top: 0 }', '2:1', '`:deep` needs a selector in brackets'],
    ['a {}\n.a > { top: 0 }', '2:1', 'ends with a combinator'],
    ['p {\n  background: url(gone.png) }', '2:15', 'Could not resolve']
  ]

  for (const [css, place, problem] of cases) {
    writeFiles(app.folder, { 'views/page.scoped.css': css })
    const error = await failure(app.view('page'))
    t.equal(placeOf(error), `FST_TH_ASSET_BUILD page.scoped.css:${place}`, css)
    t.match(error.message, problem)
    t.match(await pageOf(app, 'other'), 'other.scoped')

    writeFiles(app.folder, { 'views/page.scoped.css': 'p { top: 7px }' })
    t.match(await cssOf(app, await pageOf(app)), 'top: 7px')
  }

  const stopped = await siteWith(t, { 'views/page.njk': '', 'views/page.scoped.css': '\np { color red }' }, { production: true })
  t.equal(placeOf(await failure(stopped.ready())), 'FST_TH_ASSET_BUILD page.scoped.css:2:5')
})
