// A library as one file, which behaves as its members do.
import { SourceMap } from 'node:module'
import t from 'tap'
import { failure, listen } from '../../support/app.js'
import { browserTest, openPage } from '../../support/browser.js'
import { hashOf, layout, pageOf, siteWith, urlsOf, utf16 } from './support.js'

const FILES = {
  'public/a.js': '\ufeff"use strict"\nvar log = ["a"]\nfunction greet (longName) { return longName }\nconst shared = 1 // no line break',
  'public/b.js': '#!/usr/bin/env node\n(function () { sloppy = true; log.push("b" + shared) })()\n//# sourceMappingURL=b.js.map',
  'public/c.js': utf16('class Widget {}\nlog.push("c é")'),
  'public/own.js': 'log.push("own")',
  'public/tagged.js': 'log.push(document.currentScript.dataset.name)',
  'public/late.js': 'log.push("late")',
  'public/css/a.css': '\ufeffp { color: rgb(1, 0, 0); margin: 1px; padding: 1px; top: 1px }',
  'public/css/deep/b.css': '@import "../c.css" screen; @import "../print.css" print;\np { margin: 2px; background: url(../../dot.svg), url(gone.png) }',
  'public/css/c.css': 'p { color: rgb(3, 0, 0); margin: 3px }',
  'public/css/print.css': 'p { top: 9px }',
  'public/css/own.css': 'p { padding: 4px }',
  'public/css/far.css': '@import "data:text/css,p{top:5px}";',
  'public/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
  'views/page.njk': layout('<p></p><scripts needs="kit" src="/own.js" /><styles needs="kit" href="/css/own.css" />'),
  'views/split.njk': layout('<p></p><scripts src="/a.js" priority="9" /><scripts src="/own.js" priority="5" /><scripts needs="kit" />'),
  'views/mixed.njk': layout('<p></p><scripts needs="mixed" />')
}
const libraries = {
  kit: { scripts: ['/a.js', '/b.js', '/c.js'], styles: ['/css/a.css', '/css/deep/b.css'], bundle: true },
  mixed: {
    scripts: ['/a.js', '/b.js', { src: '/tagged.js', 'data-name': 'tagged' }, '/c.js', { src: '/late.js', defer: true }],
    styles: ['/css/a.css', '/css/far.css', { href: '/css/print.css', media: 'print' }, '/css/c.css'],
    bundle: true
  }
}
const names = html => urlsOf(html).map(url => url.replace(/^\/_assets\/|-\w{16}/g, ''))

t.test('in production a library is one script and one sheet, with source maps', async t => {
  const app = await siteWith(t, FILES, { production: true, assets: { libraries } })
  const html = await pageOf(app)
  t.same(names(html), ['_bundles/kit.css', 'css/own.css', '_bundles/kit.js', 'own.js'])
  const [css, , js] = await Promise.all(urlsOf(html).map(async url => (await app.inject(url)).body))
  t.equal(urlsOf(html)[2], `/_assets/_bundles/kit-${hashOf(js)}.js`)
  t.notMatch(js, 'longName')
  t.match(css, `url(/_assets/dot-${hashOf(FILES['public/dot.svg'])}.svg),url(/_assets/css/deep/gone.png)`)
  const origin = async (text, needle) => {
    const [, url, ...others] = text.split('sourceMappingURL=')
    t.same(others, [])
    const lines = text.slice(0, text.indexOf(needle)).split('\n')
    return new SourceMap((await app.inject(url.split(/\s/)[0])).json()).findEntry(lines.length - 1, lines.at(-1).length)
  }
  t.has(await origin(js, 'function greet'), { originalSource: '/_assets/a.js', originalLine: 2 })
  t.has(await origin(js, 'log.push("c'), { originalSource: '/_assets/c.js', originalLine: 1 })
  t.has(await origin(css, 'p{margin:2px'), { originalSource: '/_assets/css/deep/b.css', originalLine: 1 })
})

t.test('files are joined only where that changes nothing', async t => {
  const app = await siteWith(t, FILES, { production: true, assets: { libraries } })
  app.get('/without', { config: { assets: { needs: ['kit'], exclude: ['/b.js'] } } }, (request, reply) => reply.viewAsync({ raw: layout('') }))
  t.same(names(await pageOf(app, 'split')), ['_bundles/kit.css', 'a.js', 'own.js', 'b.js', 'c.js'])
  t.same(names((await app.inject('/without')).body), ['_bundles/kit.css', 'a.js', 'c.js'])
  t.same(names(await pageOf(app, 'mixed')), [
    '_bundles/mixed.css', 'css/far.css', '_bundles/mixed.css', '_bundles/mixed.css', '_bundles/mixed.js', 'tagged.js', '_bundles/mixed.js', '_bundles/mixed.js'
  ])
})

t.test('a member that does not compile stops start-up with its file and line', async t => {
  for (const [file, content, code] of [
    ['b.js', 'ok()\nlet = = 1', 'FST_TH_ASSET_BUILD'], ['css/c.css', 'p{}\n/* open', 'FST_TH_ASSET_BUILD'],
    ['b.js', Buffer.from('\n"é"', 'latin1'), 'FST_TH_ENCODING'], ['css/c.css', Buffer.from('\n/* é */', 'latin1'), 'FST_TH_ENCODING']
  ]) {
    const app = await siteWith(t, { ...FILES, [`public/${file}`]: content }, { production: true, assets: { libraries } })
    t.has(await failure(app.ready()), { code, template: file, line: 2 })
  }
})

browserTest(t, 'bundled and unbundled pages run and cascade alike', async (t, browser) => {
  const style = { color: 'rgb(3, 0, 0)', margin: '2px', padding: '1px', top: '1px' }
  const expected = {
    page: { log: ['a', 'b1', 'c é', 'own'], ...style, padding: '4px' },
    split: { log: ['a', 'own', 'b1', 'c é'], ...style },
    mixed: { log: ['a', 'b1', 'tagged', 'c é', 'late'], ...style, margin: '3px', top: '5px' }
  }
  for (const production of [true, false]) {
    const origin = await listen(await siteWith(t, FILES, { production, assets: { libraries, integrity: true } }))
    const { page, problems } = await openPage(t, browser)
    for (const name of Object.keys(expected)) {
      await page.goto(`${origin}/view/${name}`)
      t.same(await page.evaluate(() => {
        const { color, margin, padding, top } = getComputedStyle(document.querySelector('p'))
        return { log: window.log, color, margin, padding, top }
      }), expected[name], `${name}, production: ${production}`)
      t.equal(await page.evaluate('[typeof window.greet, shared, typeof Widget, sloppy].join()'), 'function,1,function,true')
    }
    t.same(problems.filter(problem => !problem.includes('404')), [], 'only gone.png is missing')
  }
})
