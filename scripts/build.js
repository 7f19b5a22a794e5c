// Compiles the package into dist/, and then the example app unless `--package` is given.
import { spawnSync } from 'node:child_process'
import { chmodSync, cpSync, existsSync, readdirSync, rmSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { bundle } from './bundle.js'
import { joinCore } from './join-core.js'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
const packageOnly = process.argv.includes('--package')
/** No public type leads to the declarations of the command, the language server or the strict check. */
const UNPUBLISHED = /\.tsbuildinfo$|tooling[\\/](?:cli|lsp|strict)[\\/].*\.d\.ts$/

function compile (project) {
  if (!existsSync(project) || !readdirSync(project, { recursive: true }).some(name => name.endsWith('.ts'))) return
  // The compiler writes to stdout, which `npm pack --json` needs for itself.
  const { status } = spawnSync(process.execPath, [tsc, '--project', project], { stdio: ['ignore', 2, 2] })
  if (status !== 0) process.exit(status ?? 1)
}

// What is published must hold nothing whose source is gone.
for (const folder of packageOnly ? ['build', 'dist'] : []) rmSync(folder, { recursive: true, force: true })

// tsc writes only what has changed, so it has a folder that nothing else touches.
compile('lib/browser')
compile('.')
cpSync('build', 'dist', { recursive: true, filter: path => !UNPUBLISHED.test(path) })
cpSync('lib', 'dist/lib', { recursive: true, filter: path => statSync(path).isDirectory() || /\.(njk|css|js)$/.test(path) })
await joinCore()

// Installed as packages, the language server's libraries would add several megabytes to each app in production.
await bundle('build/lib/tooling/lsp/libraries.js', 'dist/lib/tooling/lsp/libraries.js')

chmodSync('dist/lib/tooling/bin.js', 0o755)
if (!packageOnly) compile('example-app')
