// Says why types are missing, where that is the fault of a tsconfig.json or a source file.
import { resolve } from 'node:path'
import type ts from 'typescript'
import { count, shortPath } from '../../check/report.js'
import type { Compiler } from './compiler.js'
import type { Sources } from './sources.js'
import { placeOf } from './syntax.js'
import type { TypeScript } from './typescript.js'

/** One line for the config, one for syntax and one for imports. */
export function notesOn ({ ts, config, configPath }: Compiler, sources: Sources, isOurs: (name: string) => boolean): string[] {
  const files = sources.files.filter(({ fileName }) => !isOurs(fileName))
  const inConfig = config.errors.map(error => describe(ts, error, configPath))
  const inSyntax = files.flatMap(file => sources.program.getSyntacticDiagnostics(file)).map(error => describe(ts, error, ''))

  return [
    note(inConfig, 'Types come from what could be read of the config.'),
    note(inSyntax, 'Types come from what could be read of the file.'),
    note(files.flatMap(file => unresolvedImports(sources, file)), 'What comes from there is not checked.')
  ].flat()
}

function note ([first, ...others]: string[], consequence: string): string[] {
  const more = others.length === 0 ? '' : ` (and ${count(others.length, 'more error')})`
  return first === undefined ? [] : [`${first}${more} ${consequence}`]
}

function describe (ts: TypeScript, { file, start = 0, messageText }: ts.Diagnostic, path: string): string {
  const message = ts.flattenDiagnosticMessageText(messageText, ' ').replace(/\.?$/, '.')
  if (file === undefined) return `${shortPath(path)}: ${message}`

  const { line, character } = file.getLineAndCharacterOfPosition(start)
  return `${shortPath(resolve(file.fileName))}:${line + 1}:${character + 1}: ${message}`
}

/** A package with no types is no error, so only the app's own modules count. */
function unresolvedImports ({ ts, checker }: Sources, file: ts.SourceFile): string[] {
  return file.statements.filter(ts.isImportDeclaration).flatMap(({ importClause, moduleSpecifier: module }) => {
    const isOwn = importClause !== undefined && ts.isStringLiteral(module) && /^\..*(?:\.[cm]?[jt]s|\/[^./]+)$/.test(module.text)
    if (!isOwn || checker.getSymbolAtLocation(module) !== undefined) return []

    const { path, line, column } = placeOf(module)
    return [`${shortPath(path)}:${line}:${column}: TypeScript cannot find ${module.getText()}.`]
  })
}
