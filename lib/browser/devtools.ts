// The devtools' pages: frames that fit their examples, and the filter of the gallery.

/** An example as high as its viewport would otherwise make its frame grow for ever. */
const MAX_HEIGHT = 720

function fit (frame: HTMLIFrameElement): void {
  const page = frame.contentDocument
  const root = page?.documentElement
  if (!root || page.URL === 'about:blank') return

  const resize = (): void => {
    const height = Math.ceil(root.getBoundingClientRect().height)
    frame.style.height = `${Math.min(height, MAX_HEIGHT)}px`
  }

  const { ResizeObserver } = page.defaultView!
  new ResizeObserver(() => requestAnimationFrame(resize)).observe(root)
}

function showMatches (text: string): void {
  const wanted = text.trim().toLowerCase()
  const named = [...document.querySelectorAll<HTMLElement>('[data-name]')]
  for (const element of named) element.hidden = !element.dataset.name?.includes(wanted)

  const notice = document.querySelector<HTMLElement>('#no-match')!
  notice.hidden = named.some(({ hidden }) => !hidden)
}

for (const frame of document.querySelectorAll('iframe')) {
  frame.addEventListener('load', () => fit(frame))
  fit(frame)
}

const filter = document.querySelector<HTMLInputElement>('#filter')
filter?.addEventListener('input', () => showMatches(filter.value))

// In an example's frame, the error page has no use for its own navigation.
document.documentElement.classList.toggle('framed', window.self !== window.top)
