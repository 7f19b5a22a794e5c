// Has the elements of a template marked when a scoped sheet lies beside it.
import { createRequire } from 'node:module'
import type { ClientFiles } from '../../files/client/find.js'
import { ownPath } from '../../support/own-files.js'
import { ScopedSource } from '../../template/compile/style-scope.js'
import type { Engine } from '../../template/engine.js'
import type * as Scoped from './scoped/scope.js'

export function installScopedSheets (engine: Engine, files: ClientFiles): void {
  engine.transforms.push((tree, source) => {
    const beside = source.path === undefined ? [] : files.beside(engine, source.path)
    const own = beside.flatMap(({ scope }) => scope ?? [])
    const names = source instanceof ScopedSource ? [...own, ...source.scope.names] : own
    if (names.length > 0) loadScoped().scopeTemplate(tree, names)
  })
}

/** An app with no scoped sheet never loads that code, and the compiler cannot wait for `import()`. */
function loadScoped (): typeof Scoped {
  const path = ownPath('assets/declare/scoped/scope.js')
  return createRequire(path)(path)
}
