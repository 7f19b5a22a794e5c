// Joins all that the main entry loads into dist/lib/core.js, since Node takes over a millisecond for each module.
//
// Each of those files is then replaced by one that exports the same from there. So the optional plugins, which stay
// as tsc wrote them, share the core's state.
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, posix, relative, resolve, sep } from 'node:path'
import { build } from 'esbuild'

const ENTRY = 'dist/plugins/index.js'
const CORE = 'dist/lib/core.js'
/** It finds the package's files by its own URL. */
const STAYS = 'dist/lib/support/own-files.js'

const COMMON = { platform: 'node', format: 'esm', packages: 'external', metafile: true, logLevel: 'warning' }

/** How the file `from` names the file `to` in an import. */
function specifier (from, to) {
  const path = relative(dirname(from), to).replaceAll(sep, posix.sep)
  return path.startsWith('.') ? path : `./${path}`
}

const leaveOut = {
  name: 'leave-out',
  setup ({ onResolve }) {
    onResolve({ filter: /^\./ }, ({ path, resolveDir, kind }) => {
      const file = resolve(resolveDir, path)
      const isLeftOut = kind === 'dynamic-import' || file === resolve(STAYS)
      return isLeftOut ? { path: specifier(CORE, file), external: true } : undefined
    })
  }
}

/** Each file of the core, with the names that it exports. */
async function coreFiles () {
  const whole = await build({ ...COMMON, entryPoints: [ENTRY], bundle: true, write: false, plugins: [leaveOut] })
  const files = Object.keys(whole.metafile.inputs)

  const each = await build({ ...COMMON, entryPoints: files, outdir: 'unwritten', write: false })
  return Object.values(each.metafile.outputs).map(({ entryPoint, exports }) => ({ file: entryPoint, exports }))
}

/** esbuild declares all that is at the top with `var`. V8 renders a few percent faster where it knows a constant. */
function restoreConstants (files) {
  const sources = files.map(({ file }) => readFileSync(file, 'utf8')).join('\n')
  const variables = new Set(sources.match(/(?<=^(?:export )?(?:let|var) )[\w$]+/gm))

  // Of two things with one name, the second has got a number.
  const isVariable = name => variables.has(name) || variables.has(name.replace(/\d+$/, ''))
  const core = readFileSync(CORE, 'utf8')
  writeFileSync(CORE, core.replace(/^var ([\w$]+) = /gm, (text, name) => isVariable(name) ? text : `const ${name} = `))
}

export async function joinCore () {
  const files = await coreFiles()
  const inCore = (name, index) => `${name}$${index}`

  const entry = files.map(({ file, exports }, index) => {
    return `export { ${exports.map(name => `${name} as ${inCore(name, index)}`).join(', ')} } from './${file}'`
  })
  await build({
    ...COMMON,
    // The entry comes first, so that the files run in the order of their imports.
    stdin: { contents: [`import './${ENTRY}'`, ...entry].join('\n'), resolveDir: '.' },
    outfile: CORE,
    bundle: true,
    sourcemap: 'linked',
    plugins: [leaveOut]
  })
  restoreConstants(files)

  for (const [index, { file, exports }] of files.entries()) {
    const names = exports.map(name => `${inCore(name, index)} as ${name}`)
    writeFileSync(file, `export { ${names.join(', ')} } from '${specifier(file, CORE)}'\n`)
    rmSync(`${file}.map`)
  }
}
