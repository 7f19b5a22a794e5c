// Describes each component for people: what editors complete and the gallery shows.
import { attributeName, describeType, type Prop } from '../components/props.js'
import type { TemplateFile } from './check/file.js'
import { outlineOf } from './check/outline.js'
import type { Project } from './check/project.js'
import { delimitersOf, escaped } from './check/tag-text.js'

export interface PropEntry {
  readonly prop: Prop
  readonly attribute: string
  readonly type: string
  /** The default, as it is written. */
  readonly fallback: string | undefined
}

export interface CatalogEntry {
  readonly name: string
  readonly tag: string
  readonly file: TemplateFile
  /** Its leading comment. */
  readonly description: string
  /** Undefined without `{% props %}`. */
  readonly props: PropEntry[] | undefined
  readonly slots: string[]
}

export function catalogOf (project: Project): CatalogEntry[] {
  const { components } = project.views
  return [...components.paths()].sort(([a], [b]) => a < b ? -1 : 1).map(([name, path]) => {
    const file = project.file(path)
    return {
      name,
      tag: components.prefix + name,
      file,
      description: commentsOf(project, file).leading(file.source.text),
      props: file.header?.props.map(prop => ({ prop, attribute: attributeName(prop), type: describeType(prop.type), fallback: prop.fallback?.text })),
      slots: [...outlineOf(project, file).slots.values()]
    }
  })
}

/** Reads the comment that a text starts or ends with, in the delimiters of this file. */
export function commentsOf ({ engine }: Project, { source }: TemplateFile): Record<'leading' | 'trailing', (text: string) => string> {
  const { COMMENT_START: commentStart, COMMENT_END: commentEnd } = delimitersOf(engine.optionsFor(source))
  const leading = (text: string): string => {
    const match = new RegExp(`^\\s*${escaped(commentStart)}-?([^]*?)-?${escaped(commentEnd)}`).exec(text)
    const comment = dedent(match?.[1] ?? '')
    // A comment that only names its file says nothing.
    return match !== null && /^[\w./-]+\.\w+$/.test(comment) ? leading(text.slice(match[0].length)) : comment
  }
  return { leading, trailing: text => text.trimEnd().endsWith(commentEnd) ? leading(text.slice(text.lastIndexOf(commentStart))) : '' }
}

/** Without the blank lines around it, and the indent that its lines share. The first line may stand right after a tag. */
export function dedent (text: string): string {
  const [first, ...lines] = text.trimEnd().split(/\r?\n/)
  const indent = lines.reduce((least, line) => line.trim() === '' ? least : Math.min(least, line.search(/\S/)), Infinity)
  return [first!.trimStart(), ...lines.map(line => line.slice(indent))].join('\n').replace(/^\n+/, '')
}
