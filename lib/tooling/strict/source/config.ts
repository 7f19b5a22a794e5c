// Finds and reads the app's tsconfig.json or jsconfig.json.
import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type ts from 'typescript'
import { isFolder } from '../../../support/paths.js'
import type { TypeScript } from './typescript.js'

const NAMES = ['tsconfig.json', 'jsconfig.json']

export interface Config {
  readonly files: string[]
  readonly options: ts.CompilerOptions
  readonly errors: ts.Diagnostic[]
}

/** The one that `named` is or holds; with none named, the nearest to the first of `folders` that has one. */
export function findConfig (named: string | undefined, folders: string[]): string | undefined {
  if (named === undefined) return folders.map(nearest).find(path => path !== undefined)

  const path = resolve(named)
  if (isFolder(path)) return configIn(path)
  return existsSync(path) ? path : undefined
}

/** As much as can be read of it. The projects that it refers to count as a part of it. */
export function readConfig (ts: TypeScript, path: string, seen = new Set([path])): Config {
  const errors: ts.Diagnostic[] = []
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (error: ts.Diagnostic) => errors.push(error) }
  const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, host)
  if (parsed === undefined) return { files: [], options: {}, errors }

  const parts: Config[] = [
    { files: parsed.fileNames, options: parsed.options, errors: [...ts.getConfigFileParsingDiagnostics(parsed)] }
  ]
  for (const reference of parsed.projectReferences ?? []) {
    const other = ts.resolveProjectReferencePath(reference)
    if (!seen.has(other)) parts.push(readConfig(ts, other, seen.add(other)))
  }

  return {
    files: [...new Set(parts.flatMap(({ files }) => files))],
    options: parts.find(({ files }) => files.length > 0)?.options ?? parsed.options,
    errors: parts.flatMap(part => part.errors)
  }
}

function nearest (folder: string): string | undefined {
  const parent = dirname(folder)
  return configIn(folder) ?? (parent === folder ? undefined : nearest(parent))
}

function configIn (folder: string): string | undefined {
  return NAMES.map(name => join(folder, name)).find(existsSync)
}
