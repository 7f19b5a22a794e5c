// The loader that each page gets with `assets.fragments`. The part for Turbo is a file of its own.
import { holdAlpine } from './alpine-hold.js'
import { listenToEvents } from './events.js'
import { extract, fragmentOf } from './fragment.js'
import { listenToHtmx2, listenToHtmx4 } from './htmx.js'
import { shared } from './keys.js'
import { on } from './listen.js'
import { load } from './load.js'
import { moveInstances } from './markup.js'
import { declaredSheets } from './sheets.js'
import { swap } from './swap.js'
import { copy, loaderTag, namesOf } from './tags.js'

/** The build gives these. */
declare const TURBO_SCRIPT: { src: string, integrity?: string }
declare const WITH_EVENTS: boolean

const scope = self as { tagHelpers?: object }
const loader = { extract, fragmentOf, holdAlpine, moveInstances, declaredSheets, copy, namesOf }

/** What our other scripts find under `shared('loader')`. */
export type Loader = typeof loader

/** Turbo's first request waits for that part, which is asked for when Turbo first shows itself. */
function waitForTurbo (): void {
  let isLoaded = false
  const loadPart = async (): Promise<void> => {
    await load(Object.assign(copy(loaderTag), TURBO_SCRIPT))
    isLoaded = true
  }

  on('turbo:load', loadPart)
  on<{ resume (): void }>('turbo:before-fetch-request', ({ resume }, event) => {
    if (isLoaded) return
    event.preventDefault()
    loadPart().finally(resume)
  })
}

// After a deploy a boosted page brings the next loader. The first one knows what has run.
shared('loader', () => {
  listenToHtmx2()
  listenToHtmx4()
  waitForTurbo()
  if (WITH_EVENTS) listenToEvents()

  scope.tagHelpers = { swap }
  return loader
})
