// Puts a changed sheet in the place of the old one, which stays until the new one has loaded.
import type { ChangedSheet } from './state.js'

const leaving = new WeakSet<HTMLLinkElement>()

export function swapSheets (sheets: readonly ChangedSheet[]): void {
  for (const link of document.querySelectorAll<HTMLLinkElement>('link[rel~="stylesheet"][href]')) {
    const href = link.getAttribute('href')!
    const sheet = sheets.find(({ earlier }) => earlier.some(url => href.startsWith(url)))
    if (sheet !== undefined && !leaving.has(link)) swap(link, sheet)
  }
}

function swap (link: HTMLLinkElement, { url, integrity }: ChangedSheet): void {
  const next = link.cloneNode() as HTMLLinkElement
  next.setAttribute('href', url)
  if (link.integrity !== '') next.integrity = integrity

  // One that fails was changed again meanwhile, and the next state names it.
  next.onload = () => link.remove()
  next.onerror = () => link.remove()

  leaving.add(link)
  link.after(next)
}
