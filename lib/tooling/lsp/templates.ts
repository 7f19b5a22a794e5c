// The names of templates, and of the blocks and macros that other templates have.
import { posix } from 'node:path'
import type { Position } from '../../template/parse/nodes.js'
import { setNames, walk } from '../../template/parse/tree.js'
import type { Span } from '../../template/parse/type-text.js'
import type { TemplateFile } from '../check/file.js'
import { possibleReferences } from '../check/references.js'
import type { OpenTemplate } from './open-template.js'
import { distinct, plainChoices, type Choice, type Subject } from './subject.js'

const TEMPLATE_FILE = /\.(?:njk|nunjucks|html?|svg|xml|txt)$/

/** `filesFor` gives the file names that a name can stand for. */
export function templateSubject (template: OpenTemplate, span: Span, filesFor = (name: string) => [name]): Subject {
  const { project, file, text } = template

  function choices (): Choice[] {
    const isTemplate = (name: string): boolean => TEMPLATE_FILE.test(name) || name.endsWith(project.engine.extension)
    const names = project.names().filter(name => isTemplate(name) && name !== file.source.name)

    const isRelative = text.startsWith('.', span.start)
    return plainChoices(new Set(isRelative ? names.map(name => relativeName(file, name)) : names), 'File')
  }

  function find (name: string): Choice | undefined {
    const [path] = project.findAll(filesFor(name), file.source)
    if (path === undefined) return undefined
    return { name, kind: 'File', declaration: () => ({ path, line: 1, column: 1 }) }
  }

  return { ...span, choices, find }
}

/** The blocks of a template's layouts, the nearest first. */
export function blockChoices ({ project, file }: OpenTemplate): Choice[] {
  const files = new Set([file])
  const blocks: Choice[] = []

  for (const each of files) {
    walk(each.tree, node => {
      if (node.typename === 'Block' && each !== file) blocks.push(definedIn(each, node.name.value, 'Module', node.name))
      if (node.typename !== 'Extends') return

      const names = possibleReferences(node).flatMap(reference => reference.names)
      for (const path of project.findAll(names, each.source)) files.add(project.file(path))
    })
  }
  return distinct(blocks)
}

/** What `{% from %}` can import of a template. */
export function exportChoices ({ project, file }: OpenTemplate, name: string): Choice[] {
  const [path] = project.findAll([name], file.source)
  if (path === undefined) return []

  const from = project.file(path)
  const exported = from.tree.children.flatMap(node => {
    if (node.typename === 'Macro') return definedIn(from, node.name.value, 'Function', node.name)
    return node.typename === 'Set' ? setNames(node).map(each => definedIn(from, each, 'Variable', node)) : []
  })
  return distinct(exported.filter(choice => !choice.name.startsWith('_')))
}

function definedIn ({ path, source }: TemplateFile, name: string, kind: Choice['kind'], at: Position): Choice {
  return {
    name,
    kind,
    detail: source.name,
    describe: () => `\`${name}\`, of \`${source.name}\``,
    declaration: () => ({ path, line: at.lineno + 1, column: at.colno + 1 })
  }
}

function relativeName ({ source }: TemplateFile, name: string): string {
  const path = posix.relative(posix.dirname(`/${source.name}`), `/${name}`)
  return path.startsWith('../') ? path : `./${path}`
}
