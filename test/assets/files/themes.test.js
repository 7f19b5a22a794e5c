// A tenant's files over those of the root.
import t from 'tap'
import { hashOf, inBothModes, layout, pageOf, siteWith, urlsOf } from './support.js'

const FILES = {
  'public/site.css': 'a{b:url(logo.png)}', 'public/logo.png': 'root', 'public/a.js': 'a("root")', 'public/b.js': 'b()',
  'acme/logo.png': 'acme', 'acme/only.png': 'only', 'zenith/a.js': 'a("zenith")',
  'views/page.njk': layout('<scripts needs="site" /><x-logo />'),
  'views/logo.njk': '{{ asset("/logo.png") }} {{ asset("/only.png") }}',
  'views/components/logo.njk': '<i></i>',
  'views/components/logo.css': 'i{background:url(/logo.png)}'
}
const ASSETS = {
  themes: { roots: { acme: 'acme', zenith: 'zenith' }, select: request => request.headers.tenant },
  libraries: { site: { scripts: ['/a.js', '/b.js'], styles: ['/site.css'], bundle: true } }
}
const logo = name => `/_assets/logo-${hashOf(name)}.png`

inBothModes(t, 'each tenant gets its own files, in sheets, bundles and client code', async (t, production) => {
  const app = await siteWith(t, FILES, { production, assets: ASSETS })
  // It has rendered nothing, and like a CDN it is asked with no sign of the tenant.
  const other = await siteWith(t, FILES, { production, assets: ASSETS })
  const seen = async tenant => {
    const urls = urlsOf(await pageOf(app, 'page', tenant && { tenant }))
    const text = (await Promise.all(urls.map(async url => (await other.inject(url)).body))).join('')
    return { logos: text.match(/\/_assets\/logo-\w+\.png/g), script: /a\("(\w+)"\)/.exec(text)[1] }
  }
  const tenants = ['acme', 'zenith', undefined, 'nobody', '__proto__', '../acme', 'acme']
  t.same(await Promise.all(tenants.map(seen)), tenants.map(tenant => ({
    logos: Array(2).fill(logo(tenant === 'acme' ? 'acme' : 'root')), script: tenant === 'zenith' ? 'zenith' : 'root'
  })))
  t.equal((await other.inject(logo('acme'))).body, 'acme')
  t.equal(await pageOf(app, 'logo', { tenant: 'acme' }), `${logo('acme')} /_assets/only-${hashOf('only')}.png`)
  t.equal(await app.view('logo'), `${logo('root')} /only.png`)
})

inBothModes(t, 'a path with no hash follows the request, and stays out of shared caches', async (t, production) => {
  const app = await siteWith(t, FILES, { production, assets: ASSETS })
  t.has(await app.inject({ url: '/_assets/a.js', headers: { tenant: 'zenith' } }), { body: 'a("zenith")', headers: { 'cache-control': 'private, no-cache' } })
  t.equal((await app.inject({ url: '/_assets/a.js', headers: { tenant: 'acme' } })).body, 'a("root")')
  t.equal((await app.inject('/_assets/only.png')).statusCode, 404)
})

t.test('an async select is an error, not the wrong theme', async t => {
  const app = await siteWith(t, FILES, { assets: { ...ASSETS, themes: { ...ASSETS.themes, select: async () => { throw new Error('late') } } } })
  t.match((await app.inject('/view/page')).json(), { code: 'FST_TH_OPTION', message: 'assets.themes.select' })
})
