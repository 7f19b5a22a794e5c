// Reads the examples in the docs, so that tests can run them.
//
// A fenced block whose first line is a comment with a file name is that file:
// `{# views/home.njk #}`, `// app.js` or `/* public/site.css */`.
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { folderWith } from './app.js'

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url))
const FILE_NAME = /^(?:\{#|\/\/|\/\*) ([\w./-]+\.\w+)(?: #\}| \*\/)?\n/

/** The fenced blocks of a page such as `docs/assets.md`, each with the heading above it. */
export function blocksOf (page) {
  const blocks = []
  let heading
  for (const match of readFileSync(join(PROJECT, page), 'utf8').matchAll(/^#+ (.+)$|^```(\w*)\n([^]*?)^```$/gm)) {
    if (match[1] !== undefined) heading = match[1]
    else blocks.push({ heading, language: match[2], name: FILE_NAME.exec(match[3])?.[1], code: match[3].replace(FILE_NAME, '') })
  }
  return blocks
}

/** The files that a page shows, by name; with `heading`, only those under it. */
export function filesOf (page, heading) {
  const named = blocksOf(page).filter(block => block.name !== undefined && (heading === undefined || block.heading === heading))
  return Object.fromEntries(named.map(({ name, code }) => [name, code]))
}

/** A temporary project with these files, in which this package, Fastify and these other packages can be imported. */
export function projectWith (t, files, packages = []) {
  const root = folderWith(t, { 'package.json': '{ "type": "module" }', ...files })
  mkdirSync(join(root, 'node_modules'), { recursive: true })
  symlinkSync(PROJECT, join(root, 'node_modules/fastify-tag-helpers'), 'junction')
  for (const name of ['fastify', 'fastify-plugin', '@fastify', ...packages]) {
    symlinkSync(join(PROJECT, 'node_modules', name), join(root, 'node_modules', name), 'junction')
  }
  return { root, load: name => import(pathToFileURL(join(root, name))) }
}

/** Runs a block of JavaScript that has no imports, with these variables in scope. */
export function runBlock (code, variables) {
  const AsyncFunction = (async () => {}).constructor
  return new AsyncFunction(...Object.keys(variables), code)(...Object.values(variables))
}
