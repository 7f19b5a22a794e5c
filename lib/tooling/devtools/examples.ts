// A component's examples: the blocks of `name.examples.njk`, or that whole file.
import { basename, dirname, extname, join } from 'node:path'
import type { BlockNode } from '../../template/parse/nodes.js'
import { commentsOf, dedent } from '../catalog.js'
import type { TemplateFile } from '../check/file.js'
import type { Project } from '../check/project.js'
import { delimitersOf, escaped, TagText } from '../check/tag-text.js'

export interface Example {
  /** Undefined for a file with no blocks. */
  readonly block: string | undefined
  readonly title: string
  readonly description: string
  readonly text: string
}

/** Where a component's examples can be, the likeliest first. `row/index.njk` may have `row/row.examples.njk` too. */
export function examplePaths ({ engine }: Project, component: string): string[] {
  const stem = component.slice(0, -extname(component).length)
  const stems = basename(stem) === 'index' ? [stem, join(dirname(stem), basename(dirname(stem))), dirname(stem)] : [stem]
  return stems.flatMap(start => engine.endings.map(ending => `${start}.examples${ending}`))
}

export function examplesFile (project: Project, component: string): TemplateFile | undefined {
  const path = examplePaths(project, component).find(candidate => project.engine.loader.holds(candidate))
  return path === undefined ? undefined : project.file(path)
}

export function examplesIn (project: Project, file: TemplateFile): Example[] {
  const { source, tree } = file
  const { text } = source
  const comments = commentsOf(project, file)
  const blocks = tree.children.filter(node => node.typename === 'Block') as BlockNode[]
  if (blocks.length === 0) return [{ block: undefined, title: 'Example', description: '', text: dedent(text) }]
  const delimiters = delimitersOf(project.engine.optionsFor(source))
  const tags = new TagText(text, delimiters)
  const starts = blocks.map(block => text.lastIndexOf(delimiters.BLOCK_START, source.offsetOf(block)))
  const endTag = new RegExp(`${escaped(delimiters.BLOCK_START)}-?\\s*endblock`, 'g')
  return blocks.map(({ name: { value: block } }, index) => {
    const rest = text.slice(tags.endOf(starts[index]!).offset, starts[index + 1])
    const words = block.replace(/(?<=[a-z\d])(?=[A-Z])|_+/g, ' ').trim().toLowerCase()
    return {
      block,
      title: words.charAt(0).toUpperCase() + words.slice(1),
      description: comments.trailing(text.slice(0, starts[index])),
      text: dedent(rest.slice(0, [...rest.matchAll(endTag)].at(-1)?.index))
    }
  })
}
