// The server's side of the process that answers for it.
import { fork, type ChildProcess } from 'node:child_process'
import { packageFolderOf } from '../folder-above.js'
import type { Answer } from './service-process.js'
import type { Service } from './service.js'
import type { Settings } from './settings.js'

const PROGRAM = new URL('service-process.js', import.meta.url)
const STDERR = 2
const START_SECONDS = 30

export class RemoteService {
  /** Resolves when the process has ended, with how it did. */
  readonly ended: Promise<string>
  readonly #child: ChildProcess
  readonly #waiting = new Map<number, (answer: Answer) => void>()
  #lastId = 0

  constructor (readonly settings: Settings, private readonly logError: (message: string) => void) {
    // An app's own paths, such as `root: 'views'`, start at its package.
    const cwd = (settings.app && packageFolderOf(settings.app)) ?? settings.folder
    const child = fork(PROGRAM, { cwd, stdio: ['ignore', STDERR, STDERR, 'ipc'] })
    this.#child = child

    // The app may send messages of its own, such as "ready" for a process manager.
    child.on('message', (message: { tagHelpers?: Answer } | null) => {
      if (message?.tagHelpers !== undefined) this.#take(message.tagHelpers)
    })

    this.ended = new Promise(resolve => {
      child.on('error', error => resolve(error.message))
      child.on('exit', (status, signal) => resolve(signal ?? `status ${status}`))
    })
    this.ended.then(() => {
      for (const id of this.#waiting.keys()) this.#take({ id })
    })
  }

  /** Gives why it did not start, if it did not. */
  start (): Promise<string | undefined> {
    return new Promise(resolve => {
      setTimeout(resolve, START_SECONDS * 1000, `The app was not ready after ${START_SECONDS} seconds.`).unref()
      this.ended.then(how => resolve(`The app ended its process (${how}) before it was ready.`))

      this.#send('start', [this.settings]).then(({ result, error }) => {
        if (this.#child.connected) resolve(error ?? (typeof result === 'string' ? result : undefined))
      })
    })
  }

  /** Gives undefined if the service fails or has ended. */
  async ask<Method extends keyof Service> (
    method: Method,
    ...args: Parameters<Service[Method]>
  ): Promise<Awaited<ReturnType<Service[Method]>> | undefined> {
    const { result, error } = await this.#send(method, args)
    if (error !== undefined) this.logError(`${method} failed: ${error}`)
    return result as Awaited<ReturnType<Service[Method]>> | undefined
  }

  /** The app is closed by now, or stuck, and may have taken the gentler signals for itself. */
  stop (): void {
    this.#child.kill('SIGKILL')
  }

  #send (method: string, args: unknown[]): Promise<Answer> {
    const id = ++this.#lastId
    return new Promise(resolve => {
      this.#waiting.set(id, resolve)
      this.#child.send({ id, method, args }, error => error && this.#take({ id }))
    })
  }

  #take (answer: Answer): void {
    this.#waiting.get(answer.id)?.(answer)
    this.#waiting.delete(answer.id)
  }
}
