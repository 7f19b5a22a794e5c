// Loads the assets of server-sent events. Only with `assets.serverEvents` is this in the loader.
//
// The markup is an ordinary event, for whoever listens. An event of ours comes before it, with the key on its
// first line and then the tags, and an empty one comes after it.
import { holdAlpine } from './alpine-hold.js'
import { extract, type Fragment } from './fragment.js'
import { afterRepaint, on } from './listen.js'

/** The fields that are read from an event of htmx 4, which reads the stream with `fetch`. */
interface Htmx4Message {
  connection: { url: string }
  message: { event: string, data: string }
  waitUntil (promise: unknown): void
}

interface Stream {
  /** The assets of the markup that is to come next. */
  next?: Fragment | undefined
  /** The scripts of one event run before those of the next. */
  done?: Promise<unknown>
}

const NAME = 'tag-helpers'

export function listenToEvents (): void {
  const streams = new WeakMap<object, Stream>()

  on<Htmx4Message>('htmx:sse:before:message', ({ connection, message, waitUntil }, event) => {
    if (message.event !== NAME) return
    event.preventDefault()

    const stream = streams.get(connection) ?? {}
    streams.set(connection, stream)
    receive(stream, message.data, connection.url)
    waitUntil(stream.next?.style())
  })

  // htmx 2, Turbo and the app's own code each make their source, and have no common way to show it.
  self.EventSource = class extends EventSource {
    constructor (url: string | URL, options?: EventSourceInit) {
      super(url, options)
      const stream: Stream = {}
      this.addEventListener(NAME, ({ data, origin }) => receive(stream, data, origin))
    }
  }
}

function receive (stream: Stream, data: string, url: string): void {
  const key = /^\w+(?=\n|$)/.exec(data)?.[0]
  if (key === undefined) return runNext(stream)

  const fragment = extract(data, key, url)
  stream.next = fragment
  fragment.style()
  holdAlpine(fragment)

  // The stream may be closed before the second event, by a listener or by a fault.
  setTimeout(() => {
    if (stream.next === fragment) runNext(stream)
  }, 1000)
}

function runNext (stream: Stream): void {
  const fragment = stream.next
  if (fragment === undefined) return

  stream.next = undefined
  // A failure has raised its event.
  stream.done = Promise.all([stream.done, afterRepaint()]).then(fragment.run).catch(() => {})
}
