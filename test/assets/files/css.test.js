// URLs inside style sheets.
import fc from 'fast-check'
import t from 'tap'
import { writeFiles } from '../../support/app.js'
import { hashOf, inBothModes, pageOf, siteWith, utf16 } from './support.js'

const PAGE = { 'views/page.njk': '{{ asset(url or "/css/a.css") }}', 'public/img/a b.png': 'A', 'public/img/a.png': 'A' }
const IMAGE = `/_assets/img/a-${hashOf('A')}.png`
const SPACED = `/_assets/img/a%20b-${hashOf('A')}.png`

async function served (app, path = '/css/a.css') {
  return app.inject(await pageOf(app, `page?url=${path}`))
}

inBothModes(t, 'url(), @import and image-set() are rewritten, and nothing else', async (t, production) => {
  const other = `/_assets/css/b-${hashOf('b{}')}.css`
  const rows = [
    ['@import "b.css" print;', `@import "${other}" print;`],
    ['@import/**/url( \'./b.css\' ) layer(x) supports(content: "b.css");', `@import/**/url( '${other}' ) layer(x) supports(content: "b.css");`],
    ['@namespace x url(b.css);'],
    ['a{b:url(../img/a.png) , URL( /img/a.png?#iefix )}', `a{b:url(${IMAGE}) , URL( ${IMAGE}?#iefix )}`],
    ['a{b:url("../img/a b.png#x y"),url(../img/a\\ b.png),url(../img/a%20b.png),url(../img/\\61 .png)}', `a{b:url("${SPACED}#x\\20 y"),url(${SPACED}),url(${SPACED}),url(${IMAGE})}`],
    ['a{b:image-set("../img/a.png" 1x type("b.css"), url(../img/a.png) 2x)}', `a{b:image-set("${IMAGE}" 1x type("b.css"), url(${IMAGE}) 2x)}`],
    ['/* url(b.css) it\'s */a{content:"url(b.css) \\" /*";b:my-url(b.css)}'],
    ['.a\\"b{c:url(#clip),url(),url(""),url(data:image/png;base64,AA==),url(https://example.org/img/a.png),url(//example.org/a),url(gone.png)}'],
    ['a{b:url("data:image/svg+xml,<a fill=\'url(b.css)\'/>")}'],
    [`a{b:url(data:,${'x'.repeat(5_000_000)})}`],
    ['/* not closed url(b.css)']
  ]
  const app = await siteWith(t, { ...PAGE, 'public/css/b.css': 'b{}', 'public/css/a.css': rows.map(([given]) => given).join('\r\n') }, { production })
  const { body, headers } = await served(app)
  for (const [index, line] of body.split('\r\n').entries()) t.ok(line === rows[index].at(-1), line.slice(0, 150))
  t.equal(await pageOf(app), `/_assets/css/a-${hashOf(body)}.css`)
  t.equal(headers['content-type'], 'text/css; charset=utf-8')
})

t.test('a changed image changes the hash of each sheet that leads to it', async t => {
  const app = await siteWith(t, { ...PAGE, 'public/css/a.css': '@import "b.css";', 'public/css/b.css': 'b{c:url(/img/a.png)}' })
  const before = await pageOf(app)
  writeFiles(app.folder, { 'public/img/a.png': 'B' })
  t.not(await pageOf(app), before)
  t.equal((await served(app, '/css/b.css')).body, `b{c:url(/_assets/img/a-${hashOf('B')}.png)}`)
})

t.test('sheets that import each other get the same URLs, whichever is asked for first', async t => {
  const files = { ...PAGE, 'public/css/a.css': '@import "b.css";@import "a.css";', 'public/css/b.css': '@import "a.css";' }
  for (const order of [['a', 'b'], ['b', 'a']]) {
    const app = await siteWith(t, files)
    const bodies = {}
    for (const name of order) bodies[name] = (await served(app, `/css/${name}.css`)).body
    t.same(bodies, { a: '@import "/_assets/css/b.css";@import "/_assets/css/a.css";', b: '@import "/_assets/css/a.css";' })
  }
})

t.test('encodings', async t => {
  const css = 'a{content:"é";b:url(/img/a.png)}'
  const app = await siteWith(t, {
    ...PAGE,
    'public/bom.css': `\ufeff${css}`, 'public/utf16.css': utf16(css), 'public/unknown.css': Buffer.from(css, 'latin1'),
    'public/declared.css': Buffer.from(`@charset "iso-8859-1";${css}`, 'latin1'), 'public/wrong.css': Buffer.from(`@charset "none";${css}`, 'latin1')
  }, { production: true })
  const expected = css.replace('/img/a.png', IMAGE)
  for (const name of ['bom', 'utf16', 'declared']) t.equal((await served(app, `/${name}.css`)).body, expected, name)
  t.equal((await served(app, '/unknown.css')).rawPayload.toString('latin1'), expected, 'bytes of an unknown encoding stay')
  t.equal((await served(app, '/wrong.css')).rawPayload.toString('latin1'), `@charset "none";${expected}`)
})

t.test('a sheet that names no file is served byte for byte', async t => {
  const piece = fc.constantFrom('url(', ')', '"', '\'', '\\', '/*', '*/', '@import ', 'image-set(', ';', '{', '}', '\n', '\r\n', ' ', 'x', 'é', '%', '\\110000')
  const sheets = fc.sample(fc.array(piece, { maxLength: 30, size: 'max' }).map(pieces => pieces.join('')), { seed: 1, numRuns: 300 })
  const app = await siteWith(t, Object.fromEntries(sheets.map((text, index) => [`public/${index}.css`, text])), { production: true })
  t.same(await Promise.all(sheets.map(async (text, index) => (await app.inject(`/_assets/${index}-${hashOf(text)}.css`)).body)), sheets)
})
