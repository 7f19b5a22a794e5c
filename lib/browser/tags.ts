// Names and copies the script, link and style elements that the loader handles.

/** Any of the three. Where a field is not the element's own, it reads as undefined. */
export type Tag = HTMLScriptElement & HTMLLinkElement
/** A file in a bundle. */
type Member = [url: string, integrity?: string]

export const loaderTag = document.currentScript as Tag
export const loaderUrl = loaderTag.src
export const scriptNonce = loaderTag.nonce
const styleNonce = loaderTag.dataset.thStyle ?? scriptNonce
delete loaderTag.dataset.thStyle

// Read now, since a <base> that is injected later must not move the files that get the nonce.
const base = document.querySelector('base[href]') && document.baseURI

export const isScript = (tag: Element): boolean => tag.localName === 'script'
export const urlAttribute = (tag: Element): string => isScript(tag) ? 'src' : 'href'
export const absolute = (url: string): string => new URL(url, base ?? location.href).href
export const membersOf = (tag: Tag): Member[] => JSON.parse(tag.dataset.thMembers ?? '[]')

export const all = (selector: string): Tag[] => [...document.querySelectorAll<Tag>(selector)]

export function parse (html: string): Tag[] {
  const parser = document.createElement('template')
  parser.innerHTML = html
  return [...parser.content.children] as Tag[]
}

/** What makes two tags the same asset. Inline code that is to run each time has no name. */
export function nameOf (tag: Tag, url = tag.getAttribute(urlAttribute(tag))): string | undefined {
  if (isScript(tag)) return url ? absolute(url) : tag.dataset.thOnce
  return [tag.rel, tag.media, url ? absolute(url) : tag.textContent].join()
}

/** Its own name and, for a bundle, those of its members. */
export function namesOf (tag: Tag): Array<string | undefined> {
  try {
    return [nameOf(tag), ...membersOf(tag).map(([url]) => nameOf(tag, url))]
  } catch {
    // Some tag of the page has a URL that is none.
    return []
  }
}

/** A new element with the attributes of a tag, and the page's nonce in place of the reply's. */
export function copy (tag: Tag, elementName = tag.localName): Tag {
  const element = document.createElement(elementName) as Tag
  for (const attribute of tag.attributes) {
    if (attribute.name !== 'nonce') element.setAttributeNode(attribute.cloneNode() as Attr)
  }

  const loadsScript = isScript(tag) || tag.as === 'script' || tag.rel === 'modulepreload'
  element.nonce = loadsScript ? scriptNonce : styleNonce
  return element
}
