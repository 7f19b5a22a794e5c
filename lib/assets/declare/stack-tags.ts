// `<push>`, `<stack>` and `<if-stack>`.
import { readFlag, readName, refuseOthers } from '../../html/read.js'
import { simpleTag } from '../../template/compile/helpers.js'
import type { Tag } from '../../template/compile/registry.js'
import type { TagLocation } from '../../template/parse/source.js'
import { Hole } from '../../template/render/markers.js'
import type { Part } from '../../template/render/part.js'
import { tooManyTasks, type Surroundings, type Render } from '../../template/render/render.js'
import { NO_BODY, type Body } from '../../template/render/slot.js'
import { PendingPush, Push, readOnce, readPriority } from './declaration.js'
import { StackMarker } from './markers.js'

/** A body that renders only if a stack turns out to be filled, or only if it turns out to be empty. */
interface Undecided {
  stack: string
  ifFilled: boolean
  place: Surroundings
  body: Body
  hole: Hole
}

interface Stacks {
  filled: Set<string>
  /** The `once` keys of pushes that are certainly the first in the page. */
  keys: Map<string, Part>
  undecided: Undecided[]
}

declare module '../../template/render/render.js' {
  interface RenderState {
    stacks?: Stacks | undefined
  }
}

const NAME_FIX = 'Give the name of a stack.'

export const pushTag: Tag = {
  description: 'Adds its body to a stack, from any template.',
  attributes: { to: 'The name of the stack.', priority: 'A higher number comes first.', once: 'Keeps one push of the same text, or of this key.' },
  firstArgument: 'to',
  flags: ['once'],
  compile: (c, node) => simpleTag(c, node, attrs => {
    refuseOthers('push', attrs, ['to', 'priority', 'once'])
    return { stack: readName(attrs, 'to', NAME_FIX), priority: readPriority(attrs), once: readOnce(attrs) }
  }, (render, location, { stack, priority, once }, body) => {
    if (typeof once === 'string' && isRepeat(render, JSON.stringify([stack, once]))) return ''
    const pending = new PendingPush(new Push(stack, priority, once, location, render.chain), render.branch.aside())
    render.declare(pending)
    notePush(render, stack)
    pending.text = render.within({ ...render.here(), branch: pending.branch }, body)
    return ''
  })
}

export const stackTag: Tag = {
  description: 'Prints what was pushed to a stack, or its own body when nothing was.',
  attributes: { name: 'The name of the stack.', required: 'Makes it an error when nothing was pushed.' },
  firstArgument: 'name',
  flags: ['required'],
  compile: (c, node) => simpleTag(c, node, attrs => {
    refuseOthers('stack', attrs, ['name', 'required'])
    return { stack: readName(attrs, 'name', NAME_FIX), required: readFlag(attrs, 'required') }
  }, (render, location, { stack, required }, body) => {
    const mark = new StackMarker(location, render.chain, stack, required)
    if (body !== NO_BODY) {
      const hole = postpone(render, location, stack, false, body)
      mark.fallback = () => render.split(hole.text)
    }
    return render.mark(mark)
  })
}

export const ifStackTag: Tag = {
  description: 'Prints its body only when something was pushed to a stack.',
  attributes: { name: 'The name of the stack.' },
  firstArgument: 'name',
  compile: (c, node) => simpleTag(c, node, attrs => {
    refuseOthers('if-stack', attrs, ['name'])
    return readName(attrs, 'name', NAME_FIX)
  }, (render, location, stack, body) => render.mark(postpone(render, location, stack, true, body)))
}

export function notePush (render: Render, stack: string): void {
  stacksOf(render).filled.add(stack)
}

/** Until something is put off, the order of running is that of the page. After that, the collector sorts it out. */
function isRepeat (render: Render, key: string): boolean {
  const { keys } = stacksOf(render)
  if (keys.get(key)?.counts) return true
  if (!render.deferring) keys.set(key, render.branch)
  return false
}

function stacksOf ({ state }: Render): Stacks {
  return (state.stacks ??= { filled: new Set(), keys: new Map(), undecided: [] })
}

/** A push may stand below its stack, so the body waits until all else has rendered. */
function postpone (render: Render, location: TagLocation, stack: string, ifFilled: boolean, body: Body): Hole {
  const hole = new Hole(location, render.chain)
  const { tasks } = render.engine.limits
  if (stacksOf(render).undecided.push({ stack, ifFilled, place: render.fork(), body, hole }) > tasks) throw tooManyTasks(tasks)
  render.deferring = true
  render.onIdle ??= () => decide(render)
  return hole
}

/** Bodies for filled stacks go first, and then those of one empty stack, since each may push to stacks that are empty so far. */
function decide (render: Render): boolean {
  const stacks = stacksOf(render)
  for (const stack of new Set(stacks.undecided.map(({ stack }) => stack))) {
    if (!stacks.filled.has(stack) && render.state.collector.hasPushes(stack)) stacks.filled.add(stack)
  }
  const due = (filled: boolean): Undecided[] => stacks.undecided.filter(({ stack, ifFilled }) => ifFilled === filled && stacks.filled.has(stack) === filled)
  const [filled, empty] = [due(true), due(false)]
  const ready = new Set(filled.length > 0 ? filled : empty.filter(({ stack }) => stack === empty[0]!.stack))
  stacks.undecided = stacks.undecided.filter(entry => !ready.has(entry))
  for (const { place, body, hole } of ready) hole.text = render.within(place, body)
  return ready.size > 0
}
