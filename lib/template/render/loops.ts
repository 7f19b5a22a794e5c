// What compiled loops run on.
import type { Render } from './render.js'
import { awaited, type Output, type Steps } from './steps.js'

/** The `loop` variable. */
export interface Loop {
  index: number
  index0: number
  revindex: number
  revindex0: number
  first: boolean
  last: boolean
  length: number
}

/** Nunjucks changes one object at each turn. So do we, until something may still be reading an earlier turn. */
export function turn (render: Render, loop: Loop | undefined, index0: number, length: number): Loop {
  if (loop === undefined || render.deferring) return newLoop(index0, length)

  loop.index = index0 + 1
  loop.index0 = index0
  loop.revindex = length - index0
  loop.revindex0 = length - index0 - 1
  loop.first = index0 === 0
  loop.last = index0 === length - 1
  return loop
}

/** The keys that `for … in` visits, inherited ones too. */
export function keysIn (value: object): string[] {
  const keys = []
  for (const key in value) keys.push(key)
  return keys
}

/** Starts one turn of `asyncAll`. */
export function beginTurn (render: Render, output: Output): string | Promise<string> {
  let result = ''
  let finish = (text: string): void => { result = text }

  const hasEnded = render.drive(output, text => finish(text))
  return hasEnded ? result : new Promise(resolve => { finish = resolve })
}

export function * allTurns (turns: Array<string | Promise<string>>): Steps {
  const haveEnded = turns.every(text => typeof text === 'string')
  const texts = haveEnded ? turns : yield * awaited(Promise.all(turns))
  return texts.join('')
}

function newLoop (index0: number, length: number): Loop {
  const revindex = length - index0
  return {
    index: index0 + 1,
    index0,
    revindex,
    revindex0: revindex - 1,
    first: index0 === 0,
    last: revindex === 1,
    length
  }
}
