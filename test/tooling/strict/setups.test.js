// The command in apps with each version of TypeScript, with none, and with a broken project.
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { execFile } from 'node:child_process'
import { dirname, join } from 'node:path'
import t from 'tap'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import { failure, folderWith, writeFiles } from '../../support/app.js'
import { PROJECT } from '../../support/docs.js'

const FILES = {
  'tsconfig.json': '{ "compilerOptions": { "lib": ["es5"], "types": [] }, "include": ["src"] }',
  'src/app.ts': 'declare const reply: any\nreply.view("home", { product: { price: 1 } })\nreply.view("hmoe")',
  'views/layout.njk': '{% block main %}{% endblock %}',
  'views/home.njk': '{% extends "layout.njk" %}\n{% block mian %}{% endblock %}\n{% block main %}{{ product.prise }}{% endblock %}'
}
const WITHOUT_TYPES = ['FST_TH_UNKNOWN_BLOCK']
const ALL = ['FST_TH_UNKNOWN_BLOCK', 'FST_TH_UNKNOWN_PROPERTY', 'FST_TH_TEMPLATE_NOT_FOUND']

// The package is copied, since through a link it would find the TypeScript of its own checkout.
const root = folderWith(t, FILES)
const installed = join(root, 'node_modules/fastify-tag-helpers')
for (const name of ['dist', 'package.json']) cpSync(join(PROJECT, name), join(installed, name), { recursive: true })
for (const name of Object.keys(JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8')).dependencies)) link(name, name)

function link (name, target) {
  const path = join(root, 'node_modules', name)
  rmSync(path, { force: true })
  mkdirSync(dirname(path), { recursive: true })
  symlinkSync(join(PROJECT, 'node_modules', target), path, 'junction')
}

function check (...more) {
  const args = [join(installed, 'dist/lib/tooling/bin.js'), 'check', '--strict', '--json', 'views', ...more]
  return new Promise(resolve => {
    execFile(process.execPath, args, { cwd: root }, (_error, stdout, stderr) => {
      resolve({ codes: JSON.parse(stdout).map(({ code }) => code).sort(), notes: stderr })
    })
  })
}

const gives = (codes, notes = '') => ({ codes: codes.toSorted(), notes })

t.test('with no TypeScript', async t => {
  t.strictSame(await check(), gives(WITHOUT_TYPES, 'TypeScript is not installed, so variables and types were not checked. Run `npm install -D @typescript/typescript6`.\n'))
})

t.test('with TypeScript 7', async t => {
  link('typescript', 'typescript7')
  const { codes, notes } = await check()
  t.strictSame(codes, WITHOUT_TYPES)
  t.match(notes, /^The checker cannot call TypeScript 7\.\S+, so .+ Run `npm install -D @typescript\/typescript6`\.\n$/)

  link('@typescript/typescript6', '@typescript/typescript6')
  t.strictSame(await check(), gives(ALL))
  rmSync(join(root, 'node_modules/@typescript/typescript6'))
})

t.test('with TypeScript 6', async t => {
  link('typescript', '@typescript/old')
  t.strictSame(await check(), gives(ALL))
})

t.test('with TypeScript 5, and a config that refers to another', async t => {
  link('typescript', 'typescript')
  writeFiles(root, { 'config/tsconfig.json': '{ "files": [], "references": [{ "path": ".." }] }' })
  t.strictSame(await check('--project', 'config'), gives(ALL))
})

t.test('with an error that takes a type away', async t => {
  writeFiles(root, { 'src/broken.ts': 'reply.view("layout", { user: findUser() })' })
  t.strictSame(await check(), gives(ALL, 'src/broken.ts:1:30: Cannot find name \'findUser\'. What comes from there is not checked.\n'))
})

t.test('with a broken tsconfig.json and broken source files', async t => {
  writeFiles(root, {
    'tsconfig.json': FILES['tsconfig.json'].replace('}, "include"', '} "include"'),
    'src/broken.ts': 'import { a } from "./gone.js"\nconst b = (;'
  })
  t.strictSame(await check(), gives(ALL, `tsconfig.json:1:54: ',' expected. Types come from what could be read of the config.
src/broken.ts:2:12: Expression expected. Types come from what could be read of the file.
src/broken.ts:1:19: TypeScript cannot find "./gone.js". What comes from there is not checked.
`))
})

t.test('with no tsconfig.json', async t => {
  rmSync(join(root, 'tsconfig.json'))
  t.match(await check(), { codes: WITHOUT_TYPES, notes: /^There is no tsconfig\.json or jsconfig\.json, so variables and types were not checked\./ })
})

t.test('the option check: "strict" stops start-up', async t => {
  const views = join(folderWith(t, FILES), 'views')
  const error = await failure(Fastify().register(tagHelpers, { root: views, check: 'strict' }).ready())
  t.equal(error.code, 'FST_TH_CHECK')
  t.strictSame(error.problems.map(({ code }) => code).sort(), ALL.toSorted())

  const app = await Fastify().register(tagHelpers, { root: views, check: true })
  t.teardown(() => app.close())
  t.strictSame(await app.tagHelpers.check(), [])
  await t.rejects(app.tagHelpers.check({ stirct: true }), { code: 'FST_TH_OPTION' })
  t.match(await failure(Fastify().register(tagHelpers, { root: views, check: 'yes' }).ready()), { code: 'FST_TH_OPTION' })
})
