// The two apps that the benchmarks compare: ours, and stock Nunjucks under @fastify/view.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import fastifyView from '@fastify/view'
import Fastify from 'fastify'
import nunjucks from 'nunjucks'
import tagHelpers from 'fastify-tag-helpers'

/** A folder with these files, which lasts until the process ends. */
export function folderWith (files) {
  const root = mkdtempSync(join(tmpdir(), 'tag-helpers-bench-'))
  process.on('exit', () => rmSync(root, { recursive: true, force: true }))
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), text)
  }
  return root
}

export async function ourApp (templates, options) {
  const app = Fastify()
  await app.register(tagHelpers, { templates, production: true, ...options })
  return app
}

export async function stockApp (templates, options) {
  const app = Fastify()
  await app.register(fastifyView, { engine: { nunjucks }, templates, production: true, ...options })
  return app
}
