// Reads the pages of components in bench/pages. Each is a folder that holds the same page for each contestant:
//
//   page.js       `title` and `data`; where needed `filters`, `globals`, `loads` and `generated` files
//   functions.js  the app's own code, where there is any
//   ours/  macros/  marko/  svelte/  page.eta  concat.js, and for some pages kita.jsx
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { folderWith } from './apps.js'

const PAGES = new URL('../pages/', import.meta.url)

export const pageNames = readdirSync(PAGES).filter(name => existsSync(new URL(`${name}/page.js`, PAGES)))

/**
 * Each language keeps other parts of the indentation, and Marko keeps none. With the line breaks between tags taken
 * out of the others, all have the same HTML to print.
 */
function joinLines (source) {
  return source.replace(/(?<=[>}"])\r?\n\s*(?=[<{]|$)/g, '')
}

function readFiles (folder) {
  const files = {}
  for (const name of readdirSync(folder, { recursive: true })) {
    if (!/\.\w+$/.test(name)) continue
    const source = readFileSync(join(folder, name), 'utf8')
    files[name] = /\.(njk|svelte|eta)$/.test(name) ? joinLines(source) : source
  }
  return files
}

/** Gives the exports of a page's modules, and as `folder` a temporary copy of its files, ready to compile. */
export async function loadPage (name) {
  const source = new URL(`${name}/`, PAGES)
  const page = await import(new URL('page.js', source))
  const { default: concat } = await import(new URL('concat.js', source))
  const functionsUrl = new URL('functions.js', source)
  const functions = existsSync(functionsUrl) ? { ...await import(functionsUrl) } : {}
  const folder = folderWith({ ...readFiles(fileURLToPath(source)), ...page.generated })
  return { ...page, concat, functions, folder }
}
