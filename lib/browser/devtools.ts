// The devtools' pages: frames that fit their examples, and the filter of the gallery.

/** An example as high as its viewport would otherwise make its frame grow for ever. */
const MAX_HEIGHT = 720

function fit (frame: HTMLIFrameElement): void {
  const root = frame.contentDocument?.documentElement
  if (!root || frame.contentDocument!.URL === 'about:blank') return
  const { ResizeObserver } = frame.contentWindow as unknown as typeof globalThis
  new ResizeObserver(() => requestAnimationFrame(() => {
    frame.style.height = `${Math.min(Math.ceil(root.getBoundingClientRect().height), MAX_HEIGHT)}px`
  })).observe(root)
}

for (const frame of document.querySelectorAll('iframe')) {
  frame.addEventListener('load', () => fit(frame))
  fit(frame)
}

const filter = document.querySelector<HTMLInputElement>('#filter')
filter?.addEventListener('input', () => {
  const wanted = filter.value.trim().toLowerCase()
  const named = [...document.querySelectorAll<HTMLElement>('[data-name]')]
  for (const element of named) element.hidden = !element.dataset.name!.includes(wanted)
  document.querySelector<HTMLElement>('#no-match')!.hidden = named.some(({ hidden }) => !hidden)
})

// In an example's frame, the error page has no use for its own navigation.
document.documentElement.classList.toggle('framed', window.self !== window.top)
