// `app.view()` for an email.
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { appWith, failure, folderWith } from '../support/app.js'
import { blocksOf, filesOf, PROJECT, projectWith } from '../support/docs.js'

const email = { baseUrl: 'https://shop.example.org/en/' }
const PUBLIC = {
  'css/site.css': 'body { background: url(../img/a.png) }\np::after { content: "</style>" }',
  'css/print.css': 'a { color: red }',
  'img/a.png': 'a',
  'js/a.js': 'a()'
}
const VIEWS = {
  'components/vote.njk': '{% client count=3 %}<button class="vote">Vote</button>',
  'components/vote.css': '.vote { color: blue }',
  'components/vote.client.js': 'export default () => {}',
  'mail.njk': `<!doctype html>
<head><styles render /><scripts render at="head" /></head>
<styles href="/css/site.css" /><styles href="/css/print.css" media="print" /><scripts src="/js/a.js" at="head" />
<body><x-vote /><img src="{{ asset('/img/a.png') }}"><scripts render /></body>`
}

for (const [name, options] of Object.entries({
  development: {},
  production: { production: true },
  'a CDN, the query and the loader': { production: true, assets: { baseUrl: 'https://cdn.example.org', fingerprint: 'query', fragments: true } }
})) {
  t.test(`sheets are printed, scripts are not: ${name}`, async t => {
    const app = await appWith(t, VIEWS, { ...options, assets: { root: folderWith(t, PUBLIC), ...options.assets } })
    await app.ready()
    const html = await app.view('mail', {}, { email })
    const image = /<img src="([^"]+)"/.exec(html)[1]

    t.equal(new URL(image).origin, options.assets?.baseUrl ?? 'https://shop.example.org')
    t.match(html, `<style>body { background: url(${image}) }\np::after { content: "<\\/style>" }</style>`)
    t.match(html, '<style media="print">a { color: red }</style>')
    t.match(html, /\.vote ?\{\s*color: ?(blue|#00f)/)
    t.match(html, '<button class="vote">Vote</button>')
    t.notMatch(html, /<link|<script|data-th|sourceMappingURL/)
    t.match(await app.view('mail'), /<link.*<script/s, 'a page is as it was')
  })
}

t.test('URLs', async t => {
  const app = await appWith(t)
  const at = 'https://shop.example.org'
  const cases = [
    ['<a href="/a?b=1&amp;c=2">', `<a href="${at}/a?b=1&amp;c=2">`],
    ['<a href=b title=/c>', `<a href="${at}/en/b" title=/c>`],
    ['<img src="//cdn.example.org/a.png">', '<img src="https://cdn.example.org/a.png">'],
    ['<img srcset="/a,1.png 1x,/b.png 2x, c.png">', `<img srcset="${at}/a,1.png 1x,${at}/b.png 2x, ${at}/en/c.png">`],
    ['<td background="/a.png" style="background: url(/a.png)">', `<td background="${at}/a.png" style="background: url(${at}/a.png)">`],
    ['<style>a { background: url("/a.png") }</style>', `<style>a { background: url("${at}/a.png") }</style>`],
    ['<link rel="stylesheet" href="/other.css">', `<link rel="stylesheet" href="${at}/other.css">`],
    ['a<script>"<a href=/b>"</script>b<script src="/a.js">', 'ab'],
    ['<a href="#top"><a href="mailto:a@example.org"><a href="*|UNSUB|*"><a href="%link%"><a href=""><img src="cid:logo">'],
    ['<script type="application/ld+json">{}</script><textarea><a href="/a"></textarea>']
  ]
  for (const [raw, expected = raw] of cases) t.equal(await app.view({ raw }, {}, { email }), expected)

  t.equal(await app.view({ raw: '{{ a }}' }, { a: '<a href="/a">' }, { email }), '&lt;a href=&quot;/a&quot;&gt;')
  t.equal(await new Promise(resolve => app.view({ raw: '<a href=/>' }, {}, { email }, (_, html) => resolve(html))), `<a href="${at}/">`)
  for (const wrong of [true, {}, { baseUrl: 'example.org' }, { baseUrl: 'file:///' }, { ...email, inline: true }]) {
    t.match(await failure(app.view({ raw: '' }, {}, { email: wrong })), { code: 'FST_TH_OPTION' })
  }
})

t.test('the guide', async t => {
  const { root, load } = projectWith(t, filesOf('docs/email.md'))
  symlinkSync(join(PROJECT, 'node_modules/juice'), join(root, 'node_modules/juice'), 'junction')
  const app = await appWith(t, {}, { root: join(root, 'views') })
  const { welcomeMail } = await load('mail.js')

  t.match(await welcomeMail(app, 'there'), blocksOf('docs/email.md').find(({ language }) => language === 'html').code.trim())
})
