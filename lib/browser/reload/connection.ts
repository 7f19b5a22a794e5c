// Listens to the server. Browsers allow six connections to a host, so one tab has the stream and tells the others.
import type { State } from './state.js'

const RETRY_MS = 300

class Stream {
  #source: EventSource | undefined
  #retry: number | undefined

  constructor (private readonly url: string, private readonly onState: (state: State) => void) {}

  get isOpen (): boolean {
    return this.#source !== undefined
  }

  open (): void {
    this.close()
    this.#source = new EventSource(this.url)
    this.#source.onmessage = ({ data }) => this.onState(JSON.parse(data))

    // An EventSource gives up for good on the 502 of a proxy, or the 503 of a server that is closing.
    this.#source.onerror = () => {
      this.#source?.close()
      this.#retry = setTimeout(() => this.open(), RETRY_MS)
    }
  }

  close (): void {
    clearTimeout(this.#retry)
    this.#source?.close()
    this.#source = undefined
  }
}

export function listen (url: string, onState: (state: State) => void): void {
  const tabs = new BroadcastChannel(url)
  tabs.onmessage = ({ data }) => onState(data)

  const stream = new Stream(url, state => {
    tabs.postMessage(state)
    onState(state)
  })

  // Locks exist only at localhost and under HTTPS.
  if ('locks' in navigator) takeTurns(url, stream)
  else whileVisible(stream)
}

/** The tab that was opened or shown last has the stream, since the timers of a hidden one are slow. */
function takeTurns (name: string, stream: Stream): void {
  let waiting: AbortController | undefined

  async function hold (options: LockOptions): Promise<void> {
    // The lock is never given up, so this ends only when another tab takes it, or this one stops waiting.
    let wasHeld = false
    await navigator.locks.request(name, options, () => {
      wasHeld = true
      stream.open()
      return new Promise(() => {})
    }).catch(() => {})
    if (!wasHeld) return

    stream.close()
    waiting = new AbortController()
    void hold({ signal: waiting.signal })
  }

  function takeOver (): void {
    waiting?.abort()
    void hold({ steal: true })
  }

  takeOver()
  document.addEventListener('visibilitychange', () => {
    if (!document.hidden && !stream.isOpen) takeOver()
  })
}

function whileVisible (stream: Stream): void {
  function update (): void {
    if (document.hidden) stream.close()
    else stream.open()
  }

  update()
  document.addEventListener('visibilitychange', update)
}
