// Compiles a component to a plain function.
import { renderContext, type RenderContext } from '../helpers/context.js'
import { Attributes } from '../html/attributes.js'
import { isRecord, show } from '../support/checks.js'
import { fault, type TagHelpersError } from '../support/errors.js'
import { isThenable } from '../support/promises.js'
import type { TemplateCompiler } from '../template/compile/compiler.js'
import { scopeOfCopies } from '../template/compile/helpers.js'
import { compilerFor, compileTemplate } from '../template/compile/index.js'
import { quote } from '../template/compile/scope.js'
import { guardDepth, type Engine } from '../template/engine.js'
import { listNode } from '../template/parse/nodes.js'
import type { NodeList } from '../template/parse/nunjucks.js'
import { withFilled, withFilledBag } from '../template/render/filled.js'
import type { Variables } from '../template/render/frame.js'
import { assignAttributes } from '../template/render/names.js'
import type { Render } from '../template/render/render.js'
import type { Slot } from '../template/render/slot.js'
import { renderTemplate } from '../template/render/template.js'
import type { ComponentFile } from './file.js'
import type { Prop } from './props.js'

/** Takes a value for each prop, in the order in which they are declared. */
export type Run<T = string> = (render: Render, attrs: Attributes, slot: Slot, slots: object, ...values: unknown[]) => T

type Loaded = Record<string, unknown> | undefined | void

/** The server's side of a component. */
export interface ComponentLogic<Props = Record<string, unknown>> {
  /** What it returns joins the component's variables. */
  load (props: Props, context: RenderContext): Loaded | Promise<Loaded>
}

export interface Compiled {
  run: Run
  /** Errors that a render will meet if it gets to their place. */
  problems: readonly TagHelpersError[]
}

export function compileComponent (engine: Engine, file: ComponentFile, logic: ComponentLogic | undefined): Compiled {
  return guardDepth(file.source, () => file.dynamic ? withContext(engine, file, logic) : withLocals(engine, file))
}

function withLocals (engine: Engine, file: ComponentFile): Compiled {
  const { c, evaluate } = prepare(engine, file, file.tree)
  return { run: evaluate(() => c.compile(file.tree)), problems: c.problems }
}

function withContext (engine: Engine, file: ComponentFile, logic: ComponentLogic | undefined): Compiled {
  const { c, evaluate } = prepare(engine, file, listNode([]))
  const propsOf = evaluate<Variables>(() => c.line(`out = { ${file.props.map(({ name }) => `${quote(name)}: ${c.scope.read(name)}`).join(', ')} };`))
  const template = compileTemplate(engine, file.source, file.tree, true)
  const start: Run = (render, attrs, slot, slots, ...values) => {
    const { location } = render.chain!
    const props = file.declared ? propsOf(render, attrs, slot, slots, ...values) : variablesOf(attrs, file.props, values)
    const uid = render.uid()
    const fill = (loaded?: Loaded): string => {
      if (loaded !== undefined && loaded !== null && !isRecord(loaded)) throw notVariables(loaded)
      return render.settle(location, renderTemplate(render, template, { ...render.shared.ctx, ...props, ...loaded as Variables, attrs, slot, slots, uid }))
    }
    if (logic === undefined) return fill()
    const place = render.fork()
    const loaded = logic.load(props, renderContext(render, place, location))
    return isThenable(loaded) ? render.hole(location, place, loaded as Promise<Loaded>, fill) : fill(loaded)
  }
  const run: Run = (render, attrs, slot, slots, ...values) => withFilledBag(render, render.chain!.location, attrs, filled =>
    withFilled(render, render.chain!.location, values, own => start(render, filled, slot, slots, ...own)))
  return { run: logic === undefined ? start : run, problems: template.problems }
}

interface Prepared {
  c: TemplateCompiler
  /** Makes a function of the code that `emit` emits, which has the props as locals. */
  evaluate: <T>(emit: () => void) => Run<T>
}

function prepare (engine: Engine, { source, props, declared }: ComponentFile, tree: NodeList): Prepared {
  const c = compilerFor(engine, source, listNode([tree, ...props.flatMap(({ fallback }) => fallback ? [fallback.node] : [])]), true)
  const parameters = new Map(['attrs', 'slot', 'slots', ...props.map(({ name }) => name)].map(name => [name, c.variable()]))
  const uid = c.variable()
  const outside = (name: string): string => name === 'uid' ? uid : parameters.get(name) ?? `context.lookup(${quote(name)})`
  for (const variable of [uid, ...parameters.values()]) c.stable.add(variable)
  const scope = scopeOfCopies(c, tree, outside)
  const evaluate = <T>(emit: () => void): Run<T> => {
    const body = c.functionBody(tree, scopeOfCopies(c, listNode([]), outside), () => {
      for (const { name, fallback } of props) {
        if (!declared) c.line(`if (${outside(name)} === undefined) ${outside(name)} = context.lookup(${quote(name)});`)
        else if (fallback !== undefined) c.line(`${outside(name)} ??= (${c.at(fallback.node)}, ${c.expression(fallback.node)});`)
      }
      c.with({ scope }, emit)
    })
    const start = `const context = render.shared${c.analysis.names.has('uid') ? `, ${uid} = render.uid()` : ''};`
    const list = ['render', ...parameters.values()].join(', ')
    if (!body.waits) return c.evaluate(`return (${list}) => {\n${start}\n${body.code}\n};`)
    // Made once: V8 takes far longer to make a generator function than to run one.
    return c.evaluate(`function* steps (${list}) {\n${start}\n${body.code}\n}\nreturn (${list}) => render.settle(render.chain.location, steps(${list}));`)
  }
  return { c, evaluate }
}

/** With no `{% props %}`: each attribute, also under the spelling in which the template reads it. */
function variablesOf (attrs: Attributes, read: readonly Prop[], values: unknown[]): Variables {
  const variables = assignAttributes({}, Attributes.list(attrs).filter(({ value }) => value !== undefined))
  for (const [position, { name }] of read.entries()) if (values[position] !== undefined) variables[name] = values[position]
  return variables
}

function notVariables (loaded: unknown): Error {
  return fault('FST_TH_ARGUMENT', `\`load\` gave ${show(loaded)}.`, 'Return an object of variables, such as `{ rows }`.')
}
