// Loads the app's own TypeScript, which is no dependency of ours.
import { createRequire } from 'node:module'
import type ts from 'typescript'

export type TypeScript = typeof ts

/** TypeScript 7 has no API that JavaScript can call in its own process. This package carries that of version 6. */
const OLD_API = '@typescript/typescript6'

/** The compiler that a file can import; or else why there is none, and the fix. */
export function loadTypeScript (from: string): TypeScript | { reason: string, fix: string } {
  let version: string | undefined

  for (const place of [from, import.meta.url]) {
    for (const name of ['typescript', OLD_API]) {
      const found = load(place, name)
      if (found?.createProgram !== undefined && Number.parseInt(found.version!) >= 5) return found as TypeScript
      version ??= found?.version
    }
  }

  if (version === undefined) return { reason: 'TypeScript is not installed', fix: 'Run `npm install -D typescript`.' }
  return { reason: `The checker cannot call TypeScript ${version}`, fix: `Run \`npm install -D ${OLD_API}\`.` }
}

function load (from: string, name: string): Partial<TypeScript> | undefined {
  try {
    return createRequire(from)(name)
  } catch {
    return undefined
  }
}
