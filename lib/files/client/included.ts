// Knows when a template prints a file beside it, as in `<style>{% include "page.css" %}</style>`.
import { basename, dirname, resolve } from 'node:path'
import type { Engine } from '../../template/engine.js'
import type { Node } from '../../template/parse/nodes.js'
import { findNode, isHelper, stringOf } from '../../template/parse/tree.js'

/** Such a file is a template itself, and no client code. A script that `{% client %}` gives data to still is. */
export function isOnlyIncluded (engine: Engine, template: string, path: string): boolean {
  const tree = treeIfNames(engine, template, basename(path))
  if (tree === undefined) return false

  const takesData = !path.endsWith('.css') && findNode(tree, node => isHelper(node) && node.name === 'client')
  if (takesData) return false

  function isThisFile (name: Node): boolean {
    const written = stringOf(name)
    if (written === undefined) return findNode(name, endsWithFileName) !== undefined

    const { loader } = engine
    return path === (loader.isRelative(written) ? resolve(dirname(template), written) : loader.find(written))
  }

  function endsWithFileName (part: Node): boolean {
    return basename(stringOf(part) ?? '') === basename(path)
  }

  return findNode(tree, node => node.typename === 'Include' && isThisFile(node.template)) !== undefined
}

/** Few templates have the name of their own file in them, so few are parsed for this. */
function treeIfNames (engine: Engine, template: string, fileName: string): Node | undefined {
  try {
    const source = engine.loader.readFile(template)
    return source.text.includes(fileName) ? engine.parse(source) : undefined
  } catch {
    // The template's own render reports that.
    return undefined
  }
}
