// Bundles a file with the libraries that it imports, and writes their licences beside it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { build } from 'esbuild'

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/
const NOTICE_FILE = /^(?:licen[cs]e|thirdpartynotices)/i

/** CommonJS code in a module still calls `require` for Node's own modules. */
const REQUIRE = 'import { createRequire } from \'node:module\'; const require = createRequire(import.meta.url);'

export async function bundle (entry, outfile, { format = 'esm', external = [] } = {}) {
  const { metafile } = await build({
    entryPoints: [entry],
    outfile,
    format,
    external,
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    // The `main` of vscode-html-languageservice is UMD, whose imports a bundler cannot follow.
    mainFields: ['module', 'main'],
    banner: { js: format === 'esm' ? REQUIRE : '' },
    metafile: true,
    logLevel: 'warning'
  })

  const folders = new Set(Object.keys(metafile.inputs).flatMap(path => PACKAGE_FOLDER.exec(path) ?? []))
  const notices = [...folders].sort().map(noticeOf)
  writeFileSync(join(dirname(outfile), 'THIRD-PARTY-NOTICES.txt'), notices.join(`\n\n${'-'.repeat(80)}\n\n`))
}

function noticeOf (folder) {
  const read = name => readFileSync(join(folder, name), 'utf8').trim()
  const { name, version, license } = JSON.parse(read('package.json'))
  const texts = readdirSync(folder).filter(file => NOTICE_FILE.test(file)).map(read)
  return [`${name} ${version} (${license})`, ...texts].join('\n\n')
}
