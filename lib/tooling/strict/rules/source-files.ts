// The findings in source files: render calls that name nothing or give the wrong data, and unknown route ids.
import { dirname, extname, join } from 'node:path'
import type ts from 'typescript'
import type { Prop } from '../../../components/props.js'
import { show } from '../../../support/checks.js'
import { fault, isFault, type TagHelpersError } from '../../../support/errors.js'
import { isInside, listFiles } from '../../../support/paths.js'
import { didYouMean } from '../../../support/suggest.js'
import { nameKey } from '../../../template/render/names.js'
import type { TemplateFile } from '../../check/file.js'
import { hasShipped, type Project } from '../../check/project.js'
import type { AppTypes } from '../app-types.js'
import { isPlural, nearMiss, suggest } from '../flow/near-miss.js'
import { missingProp, wrongProp } from '../flow/props.js'
import type { RenderCall } from '../source/render-calls.js'
import type { Sources } from '../source/sources.js'
import { initializerOf, placeOf } from '../source/syntax.js'
import { mismatch } from '../types/fit.js'
import type { Declaration } from '../types/value.js'
import { blocksIn, blocksOfLayouts } from './blocks.js'
import { HTML_ATTRIBUTES } from './html.js'

export interface SourceFault {
  readonly file: ts.SourceFile
  readonly at: Declaration
  readonly error: TagHelpersError
}

const NO_TEMPLATE = /\.(?:[cm]?[jt]sx?|css|json|map|md|sql|png|jpg)$/
const NAVIGATION_METHODS = ['url', 'allows', 'setTitle']

export class SourceRules {
  readonly faults: SourceFault[] = []
  #otherFiles: string[] | undefined

  /** `wants` chooses the source files to check. */
  constructor (
    private readonly project: Project,
    private readonly app: AppTypes,
    private readonly sources: Sources,
    wants: (node: ts.Node) => boolean
  ) {
    for (const call of app.calls.filter(({ isCertain, node }) => isCertain && wants(node))) this.#checkCall(call)
    for (const call of NAVIGATION_METHODS.flatMap(name => sources.calls(name)).filter(wants)) this.#checkRoute(call)
  }

  #report (node: ts.Node, error: TagHelpersError, at = placeOf(node)): void {
    const file = node.getSourceFile()
    this.faults.push({ file, error, at: at.path === placeOf(node).path ? at : placeOf(node) })
  }

  #checkCall (call: RenderCall): void {
    for (const name of call.names ?? []) {
      const path = this.app.find(call.kind, name)
      if (path === undefined) this.#checkMissing(call, name)
      else if (call.kind === 'block') this.#checkBlock(call, this.project.file(path))

      // Which data goes with which of several names is not known.
      if (path !== undefined && call.names?.length === 1) this.#checkProps(call, this.project.file(path))
    }
  }

  #checkMissing ({ kind, node }: RenderCall, name: string): void {
    const { views, engine, knowsApp } = this.project

    if (kind === 'component') {
      const mayBeInPackage = !knowsApp && name.includes('.') && !nearMiss(name, views.components.paths().keys())
      const file = `${views.components.dir}/${name.replaceAll('.', '/')}`
      if (!mayBeInPackage && !this.#isInOtherRoot(file)) this.#report(node, views.components.notFound(name))
      return
    }

    const file = views.fileOf(name)
    const hasOwnLoader = engine.env.loaders.length > 1 || engine.loader.isWrapped
    if (hasOwnLoader || this.#isInOtherRoot(name) || hasShipped(file)) return

    const known = this.project.names().map(each => extname(name) === '' ? withoutEnding(each) : each)
    // Only the app knows which ending it adds.
    if (!knowsApp && known.includes(name)) return

    const fix = didYouMean(name, known, 'Create it, or give its path below a template root.')
    this.#report(node, fault('FST_TH_TEMPLATE_NOT_FOUND', `There is no template ${show(name)}.`, fix))
  }

  /** The call may be one of another registration, or of another app in the same project. */
  #isInOtherRoot (name: string): boolean {
    const folder = dirname(String(this.sources.program.getCompilerOptions().configFilePath))
    const roots = this.project.roots()

    this.#otherFiles ??= listFiles(folder)
      .filter(file => !NO_TEMPLATE.test(file) && !roots.some(root => isInside(root, join(folder, file))))
      .map(file => `/${withoutEnding(file)}`)
    return this.#otherFiles.some(file => file.endsWith(`/${withoutEnding(name.replace(/^\.?\//, ''))}`))
  }

  #checkBlock ({ block }: RenderCall, file: TemplateFile): void {
    const above = blocksOfLayouts(this.project, file)
    if (block === undefined || above === undefined) return

    const known = [...new Set([...blocksIn(file).all.map(({ name }) => name.value), ...above])]
    for (const name of this.sources.stringsOf(block)?.filter(each => !known.includes(each)) ?? []) {
      const fix = suggest(name, known, 'Name a block of the page or of its layouts.')
      this.#report(block, fault('FST_TH_UNKNOWN_BLOCK', `${file.source.name} has no block "${name}".`, fix))
    }
  }

  #checkProps (call: RenderCall, file: TemplateFile): void {
    const { app, project } = this
    const props = file.header?.props ?? []
    if (props.length === 0) return

    const isComponent = call.kind === 'component'
    const what = isComponent ? `<${project.views.components.prefix}${call.names![0]}>` : file.source.name
    const { members, isOpen } = call.data()
    const isSame = (prop: Prop, name: string): boolean => {
      return isComponent ? nameKey(name) === nameKey(prop.name) : name === prop.name
    }

    const others = [...members.keys()].filter(name => !props.some(prop => isSame(prop, name)))

    for (const prop of props) {
      const [, given] = [...members].find(([name]) => isSame(prop, name)) ?? []
      const stated = app.stated(file.path, prop)
      const wrong = given && mismatch(given.value, stated)

      if (wrong !== undefined) {
        const error = fault('FST_TH_WRONG_TYPE', ...wrongProp(what, prop, wrong, stated))
        this.#report(call.node, error, given?.declaration?.())
      } else if (given === undefined && !isOpen && this.#isNeeded(call, prop)) {
        this.#report(call.node, fault('FST_TH_MISSING_PROP', ...missingProp(what, prop, others)))
      } else if (given === undefined && isComponent) {
        this.#checkSlip(call, what, prop, others)
      }
    }
  }

  #checkSlip (call: RenderCall, tag: string, { name }: Prop, others: string[]): void {
    const slip = nearMiss(name, others.filter(other => !HTML_ATTRIBUTES.has(other)))
    if (slip === undefined || isPlural(name, slip)) return

    const error = fault('FST_TH_UNKNOWN_PROP', `${tag} has no prop \`${slip}\`.`, suggest(slip, [name], ''))
    this.#report(call.node, error, call.data().members.get(slip)?.declaration?.())
  }

  /** A page also sees what all templates share, and one block of it may need less than the whole. */
  #isNeeded ({ kind }: RenderCall, { name, required }: Prop): boolean {
    if (!required || kind === 'block') return false

    const { shared, globals } = this.app
    return kind === 'component' || [shared, globals].every(({ members, isOpen }) => !isOpen && !members.has(name))
  }

  #checkRoute ({ expression, arguments: [id] }: ts.CallExpression): void {
    if (id === undefined || !/(?:^|\.)nav\??\.\w+$/.test(expression.getText())) return

    for (const name of this.sources.stringsOf(id) ?? []) {
      const error = this.project.knowsApp ? this.#askApp(name, expression) : this.#guessRoute(name)
      if (error !== undefined) this.#report(id, error)
    }
  }

  #askApp (id: string, callee: ts.Expression): TagHelpersError | undefined {
    try {
      this.project.engine.functions.get('url')?.check?.(id as never)
    } catch (error) {
      // A heading has no URL, but it has a title and an `allow`.
      const isFine = !callee.getText().endsWith('url') && isFault(error) && !error.problem.startsWith('No route')
      if (isFault(error) && error.code === 'FST_TH_UNKNOWN_ROUTE' && !isFine) return error
    }
    return undefined
  }

  /** Only the app has all ids, so without it only a near miss of one that is written out counts. */
  #guessRoute (id: string): TagHelpersError | undefined {
    const { sources } = this
    const written = sources.properties('id').map(property => initializerOf(sources.ts, property))
    const ids = written.filter(sources.ts.isStringLiteralLike).map(({ text }) => text)

    const meant = ids.includes(id) ? undefined : nearMiss(id, ids)
    if (meant === undefined || isPlural(id, meant)) return undefined
    return fault('FST_TH_UNKNOWN_ROUTE', `No route has the id ${show(id)}.`, suggest(id, [meant], ''))
  }
}

function withoutEnding (name: string): string {
  return name.slice(0, name.length - extname(name).length)
}
