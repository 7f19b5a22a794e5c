// A component's examples: the blocks of `name.examples.njk`, or that whole file.
import { basename, dirname, extname, join } from 'node:path'
import { escapeForPattern } from '../../support/patterns.js'
import { delimitersOf } from '../check/delimiters.js'
import type { TemplateFile } from '../check/file.js'
import type { Project } from '../check/project.js'
import { TagText } from '../check/tag-text.js'
import { dedent, trailingComment } from '../source-text.js'

export interface Example {
  /** Undefined for a file with no blocks. */
  readonly block: string | undefined
  readonly title: string
  readonly description: string
  readonly text: string
}

/** Where a component's examples can be, the likeliest first. */
export function examplePaths ({ engine }: Project, component: string): string[] {
  const stem = component.slice(0, -extname(component).length)
  const folder = dirname(stem)

  // `row/index.njk` may have `row/row.examples.njk` or `row.examples.njk` too.
  const stems = basename(stem) === 'index' ? [stem, join(folder, basename(folder)), folder] : [stem]
  return stems.flatMap(start => engine.endings.map(ending => `${start}.examples${ending}`))
}

export function examplesFile (project: Project, component: string): TemplateFile | undefined {
  const path = examplePaths(project, component).find(candidate => project.engine.loader.holds(candidate))
  return path === undefined ? undefined : project.file(path)
}

export function examplesIn (project: Project, { source, tree }: TemplateFile): Example[] {
  const { text } = source
  const blocks = tree.children.filter(node => node.typename === 'Block')
  if (blocks.length === 0) return [{ block: undefined, title: 'Example', description: '', text: dedent(text) }]

  const delimiters = delimitersOf(project.engine.optionsFor(source))
  const tags = new TagText(text, delimiters)
  const endTag = new RegExp(`${escapeForPattern(delimiters.BLOCK_START)}-?\\s*endblock`, 'g')
  const starts = blocks.map(block => ({
    name: block.name.value,
    offset: text.lastIndexOf(delimiters.BLOCK_START, source.offsetOf(block))
  }))

  return starts.map(({ name, offset }, index) => {
    // Blocks may nest, so this one ends at the last end tag before the next example.
    const upToNext = text.slice(tags.endOf(offset).offset, starts[index + 1]?.offset)
    const end = [...upToNext.matchAll(endTag)].at(-1)?.index
    return {
      block: name,
      title: toTitle(name),
      description: trailingComment(text.slice(0, offset), delimiters),
      text: dedent(upToNext.slice(0, end))
    }
  })
}

/** `cardExpired` and `card_expired` become "Card expired". */
function toTitle (name: string): string {
  const words = name.replace(/(?<=[a-z\d])(?=[A-Z])|_+/g, ' ').trim().toLowerCase()
  return words.charAt(0).toUpperCase() + words.slice(1)
}
