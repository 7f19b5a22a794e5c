// Finds the blocks of a page that none of its layouts prints.
import { fault, type TagHelpersError } from '../../../support/errors.js'
import { getOrMake } from '../../../support/maps.js'
import type { BlockNode, IncludeNode, Node } from '../../../template/parse/nodes.js'
import { stringOf, walk } from '../../../template/parse/tree.js'
import type { TemplateFile } from '../../check/file.js'
import type { Project } from '../../check/project.js'
import type { AppTypes } from '../app-types.js'
import { listNames, suggest } from '../flow/near-miss.js'

interface Blocks {
  readonly all: BlockNode[]
  /** Those that stand in no other block. */
  readonly outer: BlockNode[]
  readonly extensions: IncludeNode[]
  /** It has an `extends` that stands on no condition. */
  readonly hasLayout: boolean
}

const known = new WeakMap<TemplateFile, Blocks>()

export function blocksIn (file: TemplateFile): Blocks {
  return getOrMake(known, file, () => {
    const all: BlockNode[] = []
    const outer: BlockNode[] = []
    const extensions: IncludeNode[] = []

    walk(file.tree, node => {
      if (node.typename === 'Extends') extensions.push(node)
      if (node.typename !== 'Block') return true

      outer.push(node)
      walk(node, inner => {
        if (inner.typename === 'Block') all.push(inner)
      })
      return false
    })
    return { all, outer, extensions, hasLayout: extensions.some(node => file.tree.children.includes(node)) }
  })
}

export function unknownBlocks (project: Project, app: AppTypes, file: TemplateFile): TagHelpersError[] {
  const { outer, all, hasLayout } = blocksIn(file)
  const printed = hasLayout ? blocksOfLayouts(project, file) : undefined
  if (printed === undefined || /\.examples\.\w+$/.test(file.path)) return []

  // `viewBlock` prints a block that no layout does.
  const calls = app.calls.filter(({ kind }) => kind === 'block')
  const isAsked = (name: string): boolean => calls.some(call => {
    const mayBeThisBlock = app.sources?.stringsOf(call.block)?.includes(name)
    return mayBeThisBlock ?? (call.names === undefined || app.pathsOf(call).includes(file.path))
  })

  const unused = [...printed].filter(name => !all.some(block => block.name.value === name))
  return outer.filter(({ name }) => !printed.has(name.value) && !isAsked(name.value)).map(({ name }) => {
    const otherwise = printed.size === 0 ? 'Add it to the layout.' : `Use one of: ${listNames([...printed])}.`
    const problem = `No layout of this page prints a block "${name.value}".`
    return file.source.errorAt(name, fault('FST_TH_UNKNOWN_BLOCK', problem, suggest(name.value, unused, otherwise)))
  })
}

/** The names of the blocks in all layouts above a template. Undefined if one of those is not known. */
export function blocksOfLayouts (project: Project, page: TemplateFile): Set<string> | undefined {
  const names = new Set<string>()
  const files = new Set([page])

  for (const file of files) {
    if (!file.isWhole) return undefined
    if (file !== page) for (const { name } of blocksIn(file).all) names.add(name.value)

    for (const choice of blocksIn(file).extensions.flatMap(({ template }) => choicesOf(template))) {
      const [path] = choice === undefined ? [] : project.findAll([choice], file.source)
      if (path === undefined) return undefined
      files.add(project.file(path))
    }
  }
  return names
}

/** Undefined stands for a name that is computed. */
function choicesOf (node: Node | null | undefined): Array<string | undefined> {
  if (node?.typename === 'Group') return choicesOf(node.children.at(-1))
  return node?.typename === 'InlineIf' ? [...choicesOf(node.body), ...choicesOf(node.else_)] : [stringOf(node)]
}
