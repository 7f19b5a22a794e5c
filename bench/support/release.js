// Builds the first release from git into bench/dist, once, so that it can run beside the working copy.
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'

export const RELEASE = 'a0ee82f'

const PROJECT = fileURLToPath(new URL('../..', import.meta.url))
const FOLDER = join(PROJECT, 'bench/dist', `release-${RELEASE}`)
const BUILT = join(FOLDER, 'built')
const SOURCES = ['lib', 'plugins', 'scripts/build.js', 'package.json', 'tsconfig.json']

const git = (...args) => execFileSync('git', args, { cwd: PROJECT })

function isInHistory () {
  return spawnSync('git', ['cat-file', '-e', `${RELEASE}^{commit}`], { cwd: PROJECT }).status === 0
}

/** The release finds its dependencies, and the compiler, in the project's node_modules. */
function build () {
  console.log(`\nBuilding the release ${RELEASE}, which is done only once.`)
  rmSync(FOLDER, { recursive: true, force: true })
  const names = git('ls-tree', '-r', '--name-only', RELEASE, ...SOURCES).toString().trim().split('\n')
  for (const name of names) {
    const file = join(FOLDER, name)
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, git('show', `${RELEASE}:${name}`))
  }
  execFileSync(process.execPath, [join(FOLDER, 'scripts/build.js'), '--package'], { stdio: 'inherit' })
  writeFileSync(BUILT, '')
}

/** Gives the release's plugin and forms module, or undefined in a copy that lacks the history. */
export async function importRelease () {
  if (!existsSync(BUILT)) {
    if (!isInHistory()) return undefined
    build()
  }
  const entry = name => import(pathToFileURL(join(FOLDER, 'dist/plugins', name)))
  const { default: tagHelpers } = await entry('index.js')
  return { tagHelpers, forms: await entry('forms.js') }
}
