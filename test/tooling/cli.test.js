import { execFile } from 'node:child_process'
import { chmodSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import t from 'tap'
import { folderWith } from '../support/app.js'
import { PROJECT, projectWith } from '../support/docs.js'
import { casesAsFiles, command, COMPONENTS, places, planted } from './support.js'

// Each run starts Node once or twice.
t.setTimeout(180_000)

const under = (folder, files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]))
const appModule = (body, options = '') => `import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
export default async function () {
  const app = Fastify({ logger: true })
  await app.register(tagHelpers, { root: 'views', ${options} })
  ${body}
  return app
}`

t.test('one run reports one fault of each kind, also when all are in one file', async t => {
  const { files, expected } = planted({
    ...COMPONENTS,
    'page.njk': `{% «TEMPLATE_NOT_FOUND»extends "layuot.njk" %}
{% block content %}
  {{ user.name + «SYNTAX»}}
  «UNKNOWN_COMPONENT»<x-pannel title="a" />
  «MISSING_PROP»<x-panel />
  <x-panel title="a" «WRONG_PROP»tone="loud"
    «UNKNOWN_PROP»max-row="5">
    «UNKNOWN_SLOT»<x-slot name="foter">b</x-slot>
  </x-panel>
  {% «TEMPLATE_NOT_FOUND»include "parts/asid.njk" %}
  «UNCLOSED_TAG»<x-form.row>
  «TEMPLATE_NOT_FOUND»<partial name="nope" />
  «UNCLOSED_TAG»{% if user %}
{% endblock %}`
  })
  const { status, stdout, stderr } = await command(folderWith(t, under('views', files)), ['check', 'views', '--json'])
  t.strictSame(places(JSON.parse(stdout)), expected)
  t.strictSame(Object.keys(JSON.parse(stdout)[0]), ['template', 'line', 'column', 'code', 'message'])
  t.strictSame([status, stderr], [1, ''])
})

t.test('the report shows each line, and no control character', async t => {
  const long = `${'a'.repeat(500)}<x-b />${'c'.repeat(500)}`
  const root = folderWith(t, under('views', { ...COMPONENTS, 'page.njk': `<p>\r\n\t<x-pannel /> \x1b[2J\r\n${long}` }))
  t.equal((await command(root, ['check', 'views'])).stdout, [
    'views/page.njk:2:2 FST_TH_UNKNOWN_COMPONENT There is no component <x-pannel>. Check the spelling: did you mean `x-panel`?',
    '  2 | \t<x-pannel /> \ufffd[2J',
    '    | \t^',
    '',
    'views/page.njk:3:501 FST_TH_UNKNOWN_COMPONENT There is no component <x-b>. Create components/b.njk.',
    `  3 | …${'a'.repeat(59)}<x-b />${'c'.repeat(54)}…`,
    `    | ${' '.repeat(60)}^`,
    '',
    '2 problems in 1 file; 7 templates checked.\n'
  ].join('\n'))
})

t.test('without --app, what only the app can know is named and not reported', async t => {
  const { files, expected } = planted({
    ...COMPONENTS,
    'components/cached.njk': '{% props n: number %}{% cache n %}a{% endcache %}',
    ...casesAsFiles([
      '{{ a | money }} {{ a is prime }} <scripts needs="jquery" src="/a.js" /> <x-shop.cart /> {% extends "editors/field.njk" %}',
      '{% can "edit" %}«UNKNOWN_COMPONENT»<x-nope />{% else %}b{% endcan %}{% form a %}{% for a in b %}{% endfor %}{% begin %}{% endit %}',
      '<a th-route="nope" th-fro="a">{{ url("nope") }}</a> <shadow-box><editor for="a" /></shadow-box> <x-cached n="1">a</x-cached>',
      '«UNKNOWN_COMPONENT»<x-form.rwo /> «SYNTAX»{% inlcude "layout.njk" %} «SYNTAX»{% endif %} <x-cached «WRONG_PROP»n="a" />',
      '«ATTRIBUTE»<scripts needs="jquery" prority="1" />'
    ])
  })
  const root = folderWith(t, files)
  t.strictSame(places(JSON.parse((await command(root, ['check', '.', '--json'])).stdout)), expected)
  t.match((await command(root, ['check', '.'])).stdout,
    '\nOnly the app can know the filter `money`, the test `prime`, the library "jquery", <x-shop.cart>, the template "editors/field.njk", {% can %} and 3 more. Give --app to check these too.\n')
})

t.test('govuk-frontend\'s components get no report', async t => {
  const { status, stdout } = await command(PROJECT, ['check', 'node_modules/govuk-frontend/dist/govuk/components'])
  t.match(stdout, /^No problems; \d{2,} templates checked\.\n/)
  t.equal(status, 0)
})

t.test('several roots, and the options that stand for the plugin\'s', async t => {
  const root = folderWith(t, { 'a/page.tpl': '{% include "b.tpl" %}<ui-tag /><ui-tags />', 'b/b.tpl': '', 'b/ui/tag.tpl': '', 'h/page.html': '<x-a />', 'h/components/a.html': '' })
  const { stdout } = await command(root, ['check', 'a', 'b', '--ext', '.tpl', '--components=ui', '--prefix', 'ui-', '--json'])
  t.strictSame(places(JSON.parse(stdout)), ['page.tpl:1:32 FST_TH_UNKNOWN_COMPONENT'])
  t.strictSame(await command(root, ['check', 'h', '--json']), { status: 0, stdout: '[]\n', stderr: '' })
})

t.test('--app', async t => {
  const { root } = projectWith(t, {
    'app.js': appModule(`app.log.info('noise')
      process.send('ready')
      setInterval(() => {}, 1000)
      await app.register(async admin => { await admin.register(tagHelpers, { root: 'admin' }) })
      await app.ready()`, 'check: true'),
    'views/page.njk': '{{ a | mony }}',
    'admin/page.njk': '<x-shop.cart />'
  })
  const { status, stdout, stderr } = await command(root, ['check', '--app', './app.js', '--json'])
  t.strictSame(places(JSON.parse(stdout)), ['page.njk:1:1 FST_TH_UNKNOWN_COMPONENT', 'page.njk:1:8 FST_TH_UNKNOWN_FILTER'], 'all contexts')
  t.match(stderr, 'noise')
  t.equal(status, 1)
  t.match((await command(root, ['check', 'admin', '--app', 'app.js'])).stdout, /^admin\/page\.njk:1:1 [^]*\n1 problem in 1 file; 1 template checked\.\n$/)
})

t.test('wrong use names its cause', { timeout: 120_000 }, async t => {
  const { root } = projectWith(t, {
    'views/page.njk': '',
    'empty/readme.md': '',
    'app.js': appModule(''),
    'throws.js': 'export default function build () { throw new Error("No DATABASE_URL") }',
    'late.js': appModule('app.addHook("onReady", async () => { throw new Error("Too late") })'),
    'exits.js': 'process.exit(3)',
    'hangs.js': 'export default () => new Promise(() => {})',
    'plugin.js': 'export default async function (app) { app.get("/", () => 1) }',
    'none.js': 'export const a = 1',
    'other.cjs': 'exports.__esModule = true; exports.default = () => 5',
    'bare.js': 'import Fastify from "fastify"; export default Fastify()'
  })
  await Promise.all([
    ['', 'No command is given.'],
    ['chek views', 'did you mean `check`?'],
    ['check', 'No folder is given.'],
    ['check views --jsno', 'did you mean `--json`?'],
    ['check views --json=1', '--json takes no value.'],
    ['check views --app --json', '--app has no value.'],
    ['check views --prefix x', 'The option `components.prefix` is "x".'],
    ['check --app app.js --ext html', '--ext does not go with --app.'],
    ['check nope', 'The folder nope does not exist.'],
    ['check app.js', 'app.js is not a folder.'],
    ['check empty', 'There are no templates in empty.'],
    ['check empty --app app.js', 'The app has no templates in empty.'],
    ['check --app nope.js', 'The file nope.js does not exist.'],
    ['check --app throws.js', /The app throws\.js did not start: No DATABASE_URL\n {4}at .*throws\.js:1/],
    ['check --app late.js', 'The app late.js did not start: Too late'],
    ['check --app exits.js', 'ended its process (status 3)'],
    ['check --app hangs.js', 'before it was ready.'],
    ['check --app plugin.js', 'If it is a plugin, give a module that registers it.'],
    ['check --app none.js', 'none.js has no default export.'],
    ['check --app other.cjs', 'gives 5, not a Fastify app.'],
    ['html-data --app bare.js', 'does not register fastify-tag-helpers.']
  ].map(async ([args, message]) => {
    const { status, stdout, stderr } = await command(root, args.split(' ').filter(Boolean))
    t.strictSame([status, stdout], [2, ''], args)
    t.match(stderr, message)
  }))
})

t.test('a file that cannot be read is a problem', async t => {
  const root = folderWith(t, { 'views/page.njk': '' })
  symlinkSync('gone.njk', join(root, 'views/link.njk'))
  t.match(await command(root, ['check', 'views']), { status: 1, stdout: 'views/link.njk:1:1 FST_TH_UNREADABLE The file cannot be read (ENOENT).' })
})

t.test('so are a file and a folder without permission', { skip: process.platform === 'win32' }, async t => {
  const root = folderWith(t, { 'views/page.njk': '', 'views/secret.njk': '', 'open/page.njk': '' })
  chmodSync(root, 0o755)
  chmodSync(join(root, 'views/secret.njk'), 0)
  mkdirSync(join(root, 'views/closed'), 0)
  // Root reads all, so it becomes nobody, who may not be let into this clone. A silent run first loads all of the command.
  const script = `const { main } = await import(${JSON.stringify(join(PROJECT, 'dist/lib/tooling/cli/main.js'))})
    process.stdout.write = () => true
    await main(['check', 'open'])
    delete process.stdout.write
    if (process.getuid() === 0) process.seteuid(65534)
    console.log(await main(['check', 'views']), await main(['check', 'views/closed']))
    if (process.getuid() === 0) process.seteuid(0)`
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { cwd: root })
  t.match(stdout, /^views\/closed FST_TH_UNREADABLE The folder cannot be read \(EACCES\)[^]*secret\.njk:1:1 FST_TH_UNREADABLE The file cannot be read \(EACCES\)[^]*\n1 2\n$/)
  t.match(stderr, 'views/closed: The folder cannot be read (EACCES).')
})

t.test('--help and --version', async t => {
  t.match(await command(PROJECT, ['check', '--help']), { status: 0, stdout: /^Usage: tag-helpers/ })
  t.equal((await command(PROJECT, ['-v'])).stdout, `${JSON.parse(readFileSync(join(PROJECT, 'package.json'))).version}\n`)
})

t.test('an app that does not check loads no tooling', async t => {
  const { root } = projectWith(t, {
    'views/page.njk': 'a',
    'hooks.js': 'export function load (url, context, next) { if (url.includes("/lib/tooling/")) throw new Error("tooling loaded"); return next(url, context) }',
    'app.js': appModule(''),
    'main.js': `import { register } from 'node:module'
      register('./hooks.js', import.meta.url)
      const app = await (await import('./app.js')).default().then(built => built.ready())
      console.log(await app.view('page.njk'), await app.tagHelpers.check().catch(error => error.message))`
  })
  t.equal((await promisify(execFile)(process.execPath, ['main.js'], { cwd: root })).stdout, 'a tooling loaded\n')
})
