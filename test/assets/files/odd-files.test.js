// Public files with odd names, or in an old encoding.
import t from 'tap'
import { inBothModes, pageOf, siteWith, urlsOf } from './support.js'

t.test('any name can be in a bundle, and in its source map', async t => {
  const names = ['100%', 'a%41', 'a b', 'a#b', 'é', '%é', 'a+b&c']
  const urls = ending => names.map(name => `/${encodeURIComponent(name)}.${ending}`)
  const files = names.flatMap((name, index) => [
    [`public/${name}.css`, `.a${index}{top:0}`],
    [`public/${name}.js`, `a${index}()`]
  ])
  const app = await siteWith(t, {
    ...Object.fromEntries(files),
    'public/50%.css': '@import "5%.css";',
    'public/5%.css': '.b{left:0}',
    'views/page.njk': '<scripts needs="all" />',
    'views/100%.njk': '',
    'views/100%.css': 'p{top:0}'
  }, {
    production: true,
    assets: { libraries: { all: { styles: [...urls('css'), '/50%.css'], scripts: urls('js'), bundle: true } } }
  })

  const [sheet, script] = await Promise.all(urlsOf(await pageOf(app)).map(async url => (await app.inject(url)).body))
  t.same([sheet.match(/\.[ab]\d?\b/g).length, script.match(/a\d\(\)/g).length], [names.length + 1, names.length])

  const { sources } = (await app.inject(/sourceMappingURL=(\S+)/.exec(sheet)[1])).json()
  t.same(sources, [...urls('css'), '/5%25.css'].map(url => `/_assets${url}`))
  t.equal((await app.inject(urlsOf(await app.view('100%'))[0])).body, 'p{top:0}\n')
})

inBothModes(t, 'a script or sheet that is not UTF-8 is served, with a warning that names it', async (t, production) => {
  const script = Buffer.from('\nalert("é")', 'latin1')
  const app = await siteWith(t, {
    'public/js/old.js': script,
    'public/old.css': Buffer.from('a{content:"é"}', 'latin1'),
    'public/declared.css': Buffer.from('@charset "windows-1252";a{content:"é"}', 'latin1'),
    'public/new.js': 'alert("é")',
    'views/page.njk': '<scripts src="/js/old.js" /><scripts src="/new.js" /><styles href="/old.css" /><styles href="/declared.css" />'
  }, { production })

  await pageOf(app)
  const url = urlsOf(await pageOf(app)).find(each => each.includes('/js/old'))
  t.same((await app.inject(url)).rawPayload, script)
  t.match(app.warnings.sort(), { length: 2, 0: /^js\/old\.js:2:8: .*not UTF-8/, 1: /^old\.css:1:12: .*not UTF-8/ })
})
