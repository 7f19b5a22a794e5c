// The script of a streamed page. It stands first in the head, and again where the page ends and the parts begin.
import { announceReady, stopRedirecting, whenStreamEnds } from './ready.js'
import { holdAlpine } from '../alpine-hold.js'
import { fragmentOf } from '../fragment.js'
import { keys, shared } from '../keys.js'
import type { Loader } from '../loader.js'
import { addPush, tellHtmx } from '../markup.js'
import { all, isScript, loaderTag, parse, type Tag } from '../tags.js'
import { addSheets, replaceRanges } from './place.js'
import { PART_ATTRIBUTE, rangeNames, type PartData } from './protocol.js'
import { mayRun, runHeldScripts, runInPlace } from './scripts.js'
import { allowSnapshots, refuseSnapshots } from './snapshots.js'

type Core = Pick<Loader, 'fragmentOf' | 'holdAlpine'>

const token = loaderTag.dataset.thStream!
/** It leaves when htmx or Turbo puts another page in the place of this one. */
const pageEnd = document.createTextNode('')

// A part may need the assets of those before it. So parts show in order, and their scripts run in order.
let shown: Promise<unknown> = Promise.resolve()
let ran: Promise<unknown> = shown

/** Gives the function to call at the end of the page. */
function start (): (tag: Tag) => void {
  const observer = new MutationObserver(takeParts)
  delete loaderTag.dataset.thStream

  whenStreamEnds(async () => {
    observer.disconnect()
    takeParts()
    await shown
    await ran
    allowSnapshots()
    announceReady()
    stopRedirecting()
  })

  return tag => {
    tag.replaceWith(pageEnd)
    refuseSnapshots()
    ran = runHeldScripts().then(announceReady)
    observer.observe(document, { childList: true, subtree: true })
  }
}

function takeParts (): void {
  for (const element of all(`template[${PART_ATTRIBUTE}="${token}"]`)) {
    element.remove()
    if (!pageEnd.isConnected) continue

    const part: PartData = JSON.parse(element.dataset.thJson!)
    const loading = Promise.all([shown, ...part.sheets?.map(addSheets) ?? []])
    shown = loading.then(() => show(part, element.dataset.thHtml!)).catch(reportError)
  }
}

function show ({ number, key, pushes, head = '', body = '' }: PartData, html: string): void {
  if (!pageEnd.isConnected) return

  // The loader, where the page has it, knows what fragments have brought.
  const core = (self as unknown as Record<symbol, Core>)[Symbol.for('tag-helpers.loader')] ?? { fragmentOf, holdAlpine }
  const first = takeLoadable(head)
  const fragment = core.fragmentOf('', key, takeLoadable(body))
  core.holdAlpine(fragment)
  keys.set(key, false)

  const known = new Set(all('script'))
  parse(pushes).forEach(addPush)
  const elements = replaceRanges(rangeNames(token, number), html)

  // A custom element may have added scripts elsewhere, and those run by themselves.
  const places = [...elements, ...all('[data-th-stack]')]
  const added = all('script').filter(script => !known.has(script) && mayRun(script))
  const written = added.filter(script => places.some(place => place.contains(script)))

  async function run (): Promise<void> {
    if (first.length > 0) await core.fragmentOf('', null, first).run().catch(reportError)
    await runInPlace(written)
    await fragment.run().catch(reportError)
    announceReady()
    elements.forEach(tellHtmx)
  }
  ran = ran.then(run).catch(reportError)
}

/** The tags that are to be loaded. The others, such as a block of JSON, go into the page as they are. */
function takeLoadable (html: string): Tag[] {
  const tags = parse(html).filter(tag => tag.localName !== 'noscript')
  const loadable = tags.filter(tag => isScript(tag) ? mayRun(tag) : tag.matches('link,style'))

  pageEnd.before(...tags.filter(tag => !loadable.includes(tag)))
  return loadable
}

const endPage = shared('stream', start)
if ('thEnd' in loaderTag.dataset) endPage(loaderTag)
