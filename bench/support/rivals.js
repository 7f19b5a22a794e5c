// Compiles a page for the other engines. Each is called directly, which spares it @fastify/view.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import markoCompiler from '@marko/compiler'
import { build } from 'esbuild'
import { Eta } from 'eta'
import * as markoTranslator from 'marko/translator'
import { compile as compileSvelte } from 'svelte/compiler'

const NODE_MODULES = fileURLToPath(new URL('../../node_modules', import.meta.url))

const compilers = {
  name: 'compilers',
  setup (bundler) {
    bundler.onLoad({ filter: /\.marko$/ }, ({ path }) => {
      const options = { output: 'html', optimize: true, translator: markoTranslator }
      return { contents: markoCompiler.compileFileSync(path, options).code }
    })
    bundler.onLoad({ filter: /\.svelte$/ }, ({ path }) => {
      const options = { filename: path, generate: 'server', runes: true, dev: false }
      return { contents: compileSvelte(readFileSync(path, 'utf8'), options).js.code }
    })
  }
}

/** Makes a production bundle of `entry`, the engine's runtime included, and gives its default export. */
async function bundle (page, name, entry) {
  const outfile = join(page.folder, `${name}.bundle.cjs`)
  await build({
    stdin: { contents: entry, resolveDir: page.folder },
    outfile,
    bundle: true,
    platform: 'node',
    conditions: ['production'],
    define: { 'process.env.NODE_ENV': '"production"' },
    banner: { js: '"use strict";' },
    nodePaths: [NODE_MODULES],
    jsx: 'automatic',
    jsxImportSource: '@kitajs/html',
    plugins: [compilers]
  })
  const { default: exported } = await import(pathToFileURL(outfile))
  return exported.default
}

/**
 * Marko's tags name each attribute that they pass on, and print a named slot with no `<if>` around it. With a spread on
 * an element, or such an `<if>`, Marko adds a script of state for the browser: that is slower, and not the same page.
 */
export function markoPage (page) {
  return bundle(page, 'marko', `
    import template from './marko/page.marko'
    export default input => template.render(input).toString()`)
}

export function sveltePage (page) {
  return bundle(page, 'svelte', `
    import { render } from 'svelte/server'
    import Page from './svelte/Page.svelte'
    export default props => render(Page, { props }).body`)
}

export function kitaPage (page) {
  return bundle(page, 'kita', `export { default } from './kita.jsx'`)
}

/** The components are functions in one template, which is far quicker than Eta's `include`. */
export function etaPage ({ folder, functions }) {
  const eta = new Eta({ autoTrim: false })
  const template = eta.compile(readFileSync(join(folder, 'page.eta'), 'utf8'))
  return data => eta.render(template, { ...data, functions })
}
