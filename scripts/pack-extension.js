// Packs the VS Code extension. The argument is the file to write; the default is fastify-tag-helpers.vsix.
import { cpSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createVSIX } from '@vscode/vsce'
import { bundle } from './bundle.js'

const packagePath = resolve(process.argv[2] ?? 'fastify-tag-helpers.vsix')
process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const cwd = mkdtempSync(join(tmpdir(), 'tag-helpers-extension-'))

try {
  cpSync('editors/vscode', cwd, { recursive: true })
  cpSync('LICENSE', join(cwd, 'LICENSE'))
  await bundle('editors/vscode/extension.mjs', join(cwd, 'dist/extension.js'), { format: 'cjs', external: ['vscode'] })
  await createVSIX({ cwd, packagePath, dependencies: false, allowMissingRepository: true })
} finally {
  rmSync(cwd, { recursive: true })
}
