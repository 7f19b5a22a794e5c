// Takes the place of `npm install` and `npm ci`, which need the network.
//
// A project gets only what it has asked for: a tarball is unpacked, and any other package is a link to the checkout's copy.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { writeFiles } from '../support/app.js'
import { PROJECT } from '../support/docs.js'

const SELF = 'fastify-tag-helpers'

export const manifestIn = folder => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
const sourceOf = name => name === SELF ? PROJECT : join(PROJECT, 'node_modules', name)

export function installOffline (project, command) {
  const words = command.split(' ').slice(2)
  const manifest = existsSync(join(project, 'package.json')) ? manifestIn(project) : {}
  const kind = words.includes('-D') ? 'devDependencies' : 'dependencies'
  const added = words.filter(word => !word.startsWith('-')).map(dependencyOf)

  if (command.startsWith('npm ci') && !existsSync(join(project, 'package-lock.json'))) throw new Error('npm ci needs a lock file.')

  manifest[kind] = { ...manifest[kind], ...Object.fromEntries(added) }
  writeFiles(project, { 'package.json': JSON.stringify(manifest), 'package-lock.json': '{}' })

  const wanted = { ...manifest.dependencies, ...!words.includes('--omit=dev') && manifest.devDependencies }
  for (const [name, version] of Object.entries(wanted)) {
    if (version.startsWith('file:')) unpack(project, version.slice('file:'.length))
    else link(project, name)
  }
}

/** The name and version for an argument such as `zod`, `typescript@5` or `./a.tgz`. */
function dependencyOf (argument) {
  if (argument.endsWith('.tgz')) return [SELF, `file:${argument}`]

  const [, name, major] = /^(.+?)(?:@(\d+))?$/.exec(argument)
  const { version } = manifestIn(sourceOf(name))
  if (major !== undefined && !version.startsWith(`${major}.`)) throw new Error(`The page installs ${argument}, but the tests have ${version}.`)
  return [name, `^${version}`]
}

function unpack (project, tarball) {
  const folder = join(project, 'node_modules', SELF)
  if (existsSync(folder)) return

  mkdirSync(folder, { recursive: true })
  execFileSync('tar', ['-xzf', tarball, '-C', folder, '--strip-components=1'], { cwd: project })
  linkCommands(project, folder)
  for (const name of Object.keys(manifestIn(folder).dependencies)) link(project, name)
}

function link (project, name) {
  const folder = join(project, 'node_modules', name)
  addLink(sourceOf(name), folder)
  linkCommands(project, folder)
}

function linkCommands (project, folder) {
  const { name, bin = {} } = manifestIn(folder)
  for (const [command, file] of Object.entries(typeof bin === 'string' ? { [name]: bin } : bin)) {
    addLink(join(folder, file), join(project, 'node_modules/.bin', command))
  }
}

function addLink (target, path) {
  if (existsSync(path)) return
  mkdirSync(dirname(path), { recursive: true })
  symlinkSync(target, path)
}
