// Listens to the events of htmx and Turbo.

/** It listens on the way down, so it comes before the app's listeners and none of them can stop it. */
export function on<Detail> (name: string, listener: (detail: Detail, event: Event) => void): void {
  addEventListener(name, event => listener((event as CustomEvent<Detail>).detail, event), true)
}

/** Resolves when Turbo has rendered the streams that it has been given. A hidden tab paints nothing. */
export async function afterRepaint (): Promise<void> {
  await new Promise(resolve => document.hidden ? setTimeout(resolve) : requestAnimationFrame(resolve))
  await new Promise(resolve => setTimeout(resolve))
}
