// Installs what is missing and builds, so that `npm start` and `npm test` work in a fresh clone.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))

const readJson = path => JSON.parse(readFileSync(path, 'utf8'))

function isInstalled () {
  const { dependencies, devDependencies } = readJson('package.json')
  const { packages } = readJson('package-lock.json')
  return Object.keys({ ...dependencies, ...devDependencies }).every(name => {
    const manifest = `node_modules/${name}/package.json`
    return existsSync(manifest) && readJson(manifest).version === packages[`node_modules/${name}`].version
  })
}

if (!isInstalled()) {
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: 'inherit', shell: true })
  if (status !== 0) process.exit(status ?? 1)
}
await import('./build.js')
