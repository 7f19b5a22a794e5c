// `--app` with a TypeScript file, and the options that came with `--strict`.
import t from 'tap'
import { writeFiles } from '../support/app.js'
import { projectWith } from '../support/docs.js'
import { command } from './support.js'

t.setTimeout(180_000)

const FILES = {
  'views/page.njk': '{{ 1 | money }}{{ 1 | nope }}',
  'server/tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
  'server/names.ts': 'export enum Name { Money = "money" }',
  'server/plugins/filters.ts': `import plugin from 'fastify-plugin'
import tagHelpers from 'fastify-tag-helpers'
import { Name } from '@/names.js'
export default plugin(async (app: any) => {
  await app.register(tagHelpers, { root: 'views', options: { onConfigure: (env: any) => env.addFilter(Name.Money, String) } })
})`,
  'server/app.ts': `import { resolve } from 'node:path'
import autoload from '@fastify/autoload'
import Fastify, { type FastifyInstance } from 'fastify'
export default (): FastifyInstance => Fastify().register(autoload, { dir: resolve('server/plugins') })`
}

const ONLY_NOPE = { status: 1, stdout: /no filter `nope`[^]*\n1 problem in 1 file/, stderr: /^$/ }

t.test('an app in TypeScript, with enums, paths and autoload', async t => {
  const { root } = projectWith(t, FILES)
  const check = () => command(root, ['check', '--app', 'server/app.ts'])
  t.match(await check(), ONLY_NOPE, 'as modules')

  writeFiles(root, { 'package.json': '{}' })
  t.match(await check(), ONLY_NOPE, 'as CommonJS')

  writeFiles(root, { 'server/names.ts': 'export const = 1' })
  t.match(await check(), { status: 2, stderr: /did not start: [^]*names\.ts:1/ })
})

t.test('a broken tsconfig.json does not keep the app from starting', async t => {
  const { root } = projectWith(t, {
    ...FILES,
    'server/tsconfig.json': '{ "extends": "./none.json" ',
    'server/plugins/filters.ts': FILES['server/plugins/filters.ts'].replace('@/', '../')
  })
  t.match(await command(root, ['check', '--app', 'server/app.ts']), ONLY_NOPE)
})

t.test('wrong use', async t => {
  const { root } = projectWith(t, FILES)
  const rows = [
    ['check views --strict --project none.json', 'The project none.json does not exist.'],
    ['check views --project server', '--project does nothing without --strict.'],
    ['html-data views --strict', '--strict does not go with html-data.'],
    ['check views --stdio', '--stdio does not go with check.'],
    ['lsp --app server/app.ts', 'lsp takes no --app.\nGive it in the editor\'s settings']
  ]
  for (const [line, message] of rows) t.match(await command(root, line.split(' ')), { status: 2, stderr: message }, line)
})

t.test('a check that finds nothing mentions --strict', async t => {
  const { root } = projectWith(t, { 'views/page.njk': '' })
  t.match((await command(root, ['check', 'views'])).stdout, /^No problems.*\nGive --strict/)
  t.notMatch((await command(root, ['check', 'views', '--strict'])).stdout, 'Give --strict')
})
