// The esbuild plugin that makes the entry points of client code.
import { basename } from 'node:path'
import type { Plugin } from 'esbuild'
import { ownPath } from '../../support/own-files.js'
import { readBytes } from '../file.js'
import { isScript, type ClientFile } from './find.js'

/** The path of one of our compiled browser modules. */
export function browserCode (name: string): string {
  return ownPath(`browser/${name}.js`)
}

/** An entry is named by its index, since esbuild would read `*` in a path as a pattern. So is its output. */
export function entryPoint (file: ClientFile, index: number): { in: string, out: string } {
  const kind = isScript(file) ? 'start' : 'sheet'
  return { in: `${kind}:${index}`, out: `${index}` }
}

/** The entry of a script is a module of ours, which hands the script's default export to the instance starter. */
export function startPlugin (entries: readonly ClientFile[], root: string): Plugin {
  const locationOf = (index: string): string => entries[Number(index)]!.location

  return {
    name: 'start',
    setup ({ onResolve, onLoad }) {
      onResolve({ filter: /^sheet:\d+$/ }, ({ path }) => {
        return { path: locationOf(path.slice('sheet:'.length)) }
      })

      onResolve({ filter: /^start:\d+$/ }, ({ path }) => {
        return { path: path.slice('start:'.length), namespace: 'start' }
      })

      // A package.json with `"sideEffects": false` must not drop a script that exports nothing.
      onResolve({ filter: /^script$/, namespace: 'start' }, ({ importer }) => {
        return { path: locationOf(importer), sideEffects: true }
      })

      // Our own code has no path in the build, so no hash depends on where this package is installed.
      onResolve({ filter: /^\.\/\w+\.js$/, namespace: 'start' }, ({ path }) => {
        return { path: basename(path, '.js'), namespace: 'start' }
      })

      onLoad({ filter: /^/, namespace: 'start' }, ({ path }) => {
        const entry = entries[Number(path)]
        if (entry === undefined) return { contents: readBrowserCode(path) }

        return { contents: startModule(entry), resolveDir: root }
      })
    }
  }
}

function startModule ({ attribute }: ClientFile): string {
  return [
    'import { register } from "./instances.js"',
    'import * as script from "script"',
    `register(${JSON.stringify(attribute)}, { ...script })`
  ].join('\n')
}

function readBrowserCode (name: string): string {
  const code = readBytes(browserCode(name)).toString()
  return code.replace(/^\/\/# sourceMappingURL=.*/m, '')
}
