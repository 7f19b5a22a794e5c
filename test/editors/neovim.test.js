// The server with a real editor as its client, set up as the docs say.
import { execFile, spawnSync } from 'node:child_process'
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import t from 'tap'
import { blocksOf } from '../support/docs.js'
import { BIN } from './client.js'
import { shopWith } from './shop.js'

const MISSING = 'No Neovim was found. Install it (on Debian: apt-get install neovim).'
const isMissing = spawnSync('nvim', ['--version']).error !== undefined

t.test('Neovim', { skip: isMissing && process.env.CI !== 'true' && MISSING, timeout: 240_000 }, async t => {
  if (isMissing) throw new Error(MISSING)

  const root = shopWith(t, { 'init.lua': blocksOf('docs/editors.md').find(({ language }) => language === 'lua').code })
  mkdirSync(join(root, 'node_modules/.bin'))
  symlinkSync(BIN, join(root, 'node_modules/.bin/tag-helpers'))

  const script = join(import.meta.dirname, 'neovim.lua')
  const env = { ...process.env, XDG_CACHE_HOME: join(root, '.cache'), XDG_STATE_HOME: join(root, '.state') }
  const { stdout } = await promisify(execFile)('nvim', ['--headless', '--clean', '-n', '-S', script], { cwd: root, env })

  t.match(JSON.parse(stdout), {
    failure: undefined,
    // Neovim counts bytes.
    diagnostic: { lnum: 0, col: 14, end_col: 19, code: 'FST_TH_UNKNOWN_PROPERTY', message: /`price`\?/ },
    member: 'é {{ product.price }}',
    hover: /price: number/,
    definition: ['db.ts', '  price: number'],
    prop: /^<x-panel max-rows$/
  })
})
