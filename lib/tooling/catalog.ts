// Describes each component for people: what editors complete and the gallery shows.
import { attributeName, describeType, type Prop } from '../components/props.js'
import { delimitersOf } from './check/delimiters.js'
import type { TemplateFile } from './check/file.js'
import { outlineOf } from './check/outline.js'
import type { Project } from './check/project.js'
import { leadingComment } from './source-text.js'

export interface PropDoc {
  readonly prop: Prop
  readonly attribute: string
  readonly type: string
  /** The default, as it is written. */
  readonly fallback: string | undefined
}

export interface ComponentDoc {
  readonly name: string
  readonly tag: string
  readonly file: TemplateFile
  /** Its leading comment. */
  readonly description: string
  /** Undefined without `{% props %}`. */
  readonly props: PropDoc[] | undefined
  readonly slots: string[]
}

/** In the order of their names. */
export function catalogOf (project: Project): ComponentDoc[] {
  const components = [...project.views.components.paths()].sort(([a], [b]) => a < b ? -1 : 1)
  return components.map(([name, path]) => componentDoc(project, name, project.file(path)))
}

export function componentDoc (project: Project, name: string, file: TemplateFile): ComponentDoc {
  const delimiters = delimitersOf(project.engine.optionsFor(file.source))
  return {
    name,
    tag: project.views.components.prefix + name,
    file,
    description: leadingComment(file.source.text, delimiters),
    props: file.header?.props.map(propDoc),
    slots: [...outlineOf(project, file).slots.values()]
  }
}

function propDoc (prop: Prop): PropDoc {
  return { prop, attribute: attributeName(prop), type: describeType(prop.type), fallback: prop.fallback?.text }
}
