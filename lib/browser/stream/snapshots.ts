// Turbo and htmx 2 keep a copy of a page that they leave, for the Back button. A fallback in it would stay for good.

const refusal = document.createElement('meta')
refusal.name = 'turbo-cache-control'
refusal.content = 'no-cache'
refusal.dataset.hxHistory = 'false'

/** Call it when the head is whole: where the page has such a `<meta>` of its own, Turbo reads the last. */
export function refuseSnapshots (): void {
  document.head.append(refusal)
}

export function allowSnapshots (): void {
  refusal.remove()
}
