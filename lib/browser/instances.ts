// Starts each instance of a template's client code once, and ends it when its element leaves the page.
//
// The first element of an instance has the attribute `data-th-ID`, with its reply's key and then its data as JSON.
// Where instances of one template share an element, commas stand between their data.
import { keys, LOADED, shared } from './keys.js'

type Start = (root: Element, data: unknown) => unknown

interface Instance {
  json: string
  /** What each `start` gave: a function that cleans up, a promise of one, or anything else. */
  results: unknown[]
}

const KEY_AND_DATA = /^(\w*)(.*)$/s

/** By the attribute that marks their instances. */
const starters = new Map<string, Start>()
const running = new Map<Element, Map<string, Instance>>()

function attempt (work: () => unknown): unknown {
  try {
    return work()
  } catch (error) {
    return reportError(error)
  }
}

function cleanUp (result: unknown): void {
  if (result instanceof Promise) result.then(cleanUp, () => {})
  else if (typeof result === 'function') attempt(() => result())
}

/** Brings an element's instances in line with its attributes. A morph keeps the element and may change those. */
function update (element: Element): void {
  for (const [name, start] of starters) {
    const value = element.isConnected ? element.getAttribute(name) : null
    const [, key = '', json] = KEY_AND_DATA.exec(value ?? '')!

    const old = running.get(element)?.get(name)
    if (old?.json === json) continue

    endInstance(element, name)
    if (json && mayStart(key)) startInstance(element, name, start, json)
  }
}

function mayStart (key: string): boolean {
  return keys.get(key) ?? keys.get('*') ?? true
}

function startInstance (element: Element, name: string, start: Start, json: string): void {
  const instance: Instance = { json, results: [] }
  const instances = running.get(element) ?? new Map<string, Instance>()
  instances.set(name, instance)
  running.set(element, instances)

  attempt(() => {
    for (const data of JSON.parse(`[${json}]`)) {
      const result = attempt(() => start(element, data))
      if (result instanceof Promise) result.catch(reportError)
      instance.results.push(result)
    }
  })
}

function endInstance (element: Element, name: string): void {
  const instances = running.get(element)
  const instance = instances?.get(name)

  instances?.delete(name)
  if (instances?.size === 0) running.delete(element)
  instance?.results.forEach(cleanUp)
}

function scan (root: Element): void {
  const selector = `[${[...starters.keys()].join('],[')}]`
  if (root.matches(selector)) update(root)
  root.querySelectorAll(selector).forEach(update)
}

function scanPage (): void {
  if (starters.size > 0) scan(document.documentElement)
}

function onChanges (records: MutationRecord[]): void {
  // An element that only moved is connected again by now, and goes on running.
  if (records.some(({ removedNodes }) => removedNodes.length > 0)) {
    for (const element of running.keys()) {
      if (!element.isConnected) update(element)
    }
  }

  for (const { type, target, addedNodes } of records) {
    if (type === 'attributes') update(target as Element)

    for (const node of addedNodes) {
      if (node instanceof Element) scan(node)
    }
  }
}

/** After a deploy a fragment may bring a second copy of this module. The first one keeps all instances. */
export const register = shared('register', () => {
  const observer = new MutationObserver(onChanges)
  document.addEventListener(LOADED, scanPage)

  return (attribute: string, module: { default?: Start }): void => {
    if (typeof module.default !== 'function') return

    starters.set(attribute, module.default)
    observer.observe(document, { subtree: true, childList: true, attributeFilter: [...starters.keys()] })
    scanPage()
  }
})
