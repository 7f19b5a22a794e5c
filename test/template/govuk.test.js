// The components of govuk-frontend give the same bytes through us as through stock Nunjucks.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import nunjucks from 'nunjucks'
import t from 'tap'
import { appWith } from '../support/app.js'
import { PROJECT } from '../support/docs.js'

const root = join(PROJECT, 'node_modules/govuk-frontend/dist')
const folder = join(root, 'govuk/components')
const cases = readdirSync(folder).filter(name => existsSync(join(folder, name, 'fixtures.json'))).flatMap(component => {
  const { fixtures } = JSON.parse(readFileSync(join(folder, component, 'fixtures.json'), 'utf8'))
  const macro = `govuk${component.replace(/(?:^|-)(\w)/g, (_, letter) => letter.toUpperCase())}`
  const raw = `{% from "govuk/components/${component}/macro.njk" import ${macro} %}{{ ${macro}(params) }}`
  return fixtures.map(({ name, options }) => ({ label: `${component}: ${name}`, raw, params: options }))
})

for (const options of [{}, { trimBlocks: true, lstripBlocks: true }, { trimBlocks: true }, { lstripBlocks: true }]) {
  t.test(`with ${JSON.stringify(options)}`, async t => {
    const app = await appWith(t, {}, { root, production: true, options })
    const stock = new nunjucks.Environment(new nunjucks.FileSystemLoader(root), { ...options })
    const different = []
    for (const { label, raw, params } of cases) {
      // Some of the macros change their parameters.
      const expected = stock.renderString(raw, { params: structuredClone(params) })
      if (await app.view({ raw }, { params: structuredClone(params) }) !== expected) different.push(label)
    }
    t.ok(cases.length >= 725, `${cases.length} fixtures`)
    t.same(different, [])
    t.equal(await app.view('govuk/template.njk'), stock.render('govuk/template.njk'), 'the page template')
  })
}
