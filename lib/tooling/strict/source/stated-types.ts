// Has TypeScript read the types that a template states, through a module that lies beside it and on no disk.
import type ts from 'typescript'
import type { Prop } from '../../../components/props.js'
import { typeImportsOf } from '../../../template/parse/type-import.js'
import type { TemplateFile } from '../../check/file.js'
import { UNKNOWN, type Value } from '../types/value.js'
import type { Sources } from './sources.js'

/** A stretch of the module that is copied from the template. */
interface Copy {
  readonly text: string
  readonly start: number
  readonly startInTemplate: number
}

export interface TypesModule {
  readonly text: string
  readonly copies: Copy[]
}

const ENDING = '.types.ts'

export function modulePath (template: string): string {
  return template + ENDING
}

/** Undefined for a template that has no TypeScript in it. */
export function typesModule (file: TemplateFile): TypesModule | undefined {
  const copies: Copy[] = []
  let text = ''

  function add (before: string, copied: string, startInTemplate: number, after = ''): void {
    copies.push({ text: copied, start: text.length + before.length, startInTemplate })
    text += `${before}${copied}${after};\n`
  }

  const imports = file.source.text.includes('type') ? typeImportsOf(file.tree) : []
  for (const each of imports) add('', each.text, each.start)

  for (const { name, type, written } of file.header?.props ?? []) {
    for (const [index, other] of type.others.entries()) {
      // In a tuple the type does not take the name of the alias, which messages would show.
      const start = written!.start + Math.max(0, written!.text.indexOf(other))
      add(`export type ${aliasOf(name, index)} = [`, other, start, ']')
    }
  }
  return copies.length === 0 ? undefined : { text, copies }
}

/** The members of a prop's type that are TypeScript. */
export function statedTypes (sources: Sources, template: string, { name, type }: Prop): Value[] {
  const { ts, checker, program } = sources
  const aliases = program.getSourceFile(modulePath(template))?.statements.filter(ts.isTypeAliasDeclaration) ?? []

  return type.others.map((_other, index) => {
    const alias = aliases.find(each => each.name.text === aliasOf(name, index))
    const [node] = alias !== undefined && ts.isTupleTypeNode(alias.type) ? alias.type.elements : []
    return node === undefined ? UNKNOWN : sources.types.convert(checker.getTypeFromTypeNode(node))
  })
}

/** What TypeScript finds wrong in them, each with its offset in the template. */
export function typeErrors (sources: Sources, file: TemplateFile): Array<{ offset: number, message: string }> {
  const { ts, program } = sources
  const module = program.getSourceFile(modulePath(file.path))
  if (module === undefined) return []

  const { copies } = typesModule(file)!
  const syntactic = program.getSyntacticDiagnostics(module)
  const errors: readonly ts.Diagnostic[] = syntactic.length > 0 ? syntactic : program.getSemanticDiagnostics(module)

  return errors.filter(({ reportsUnnecessary }) => !reportsUnnecessary).map(({ start = 0, messageText }) => {
    const copy = copies.findLast(each => each.start <= start) ?? copies[0]!
    const offset = copy.startInTemplate + Math.min(Math.max(0, start - copy.start), copy.text.length)
    return { offset, message: ts.flattenDiagnosticMessageText(messageText, ' ') }
  })
}

function aliasOf (prop: string, index: number): string {
  return `${prop}$${index}`
}
