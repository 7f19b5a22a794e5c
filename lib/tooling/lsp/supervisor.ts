// Keeps one service running: it starts another when the settings or the app's code change, or when that one ends.
import { RemoteService } from './remote-service.js'
import type { Settings } from './settings.js'

export interface Listener {
  /** It is called before the service is asked anything else. */
  started (service: RemoteService): void
  warn (message: string): void
  logError (message: string): void
}

const APP_CODE = /(?<!\.client|\.d)\.[cm]?[jt]sx?$/
const RESTART_MS = 500
const MAX_CRASHES = 3

export class Supervisor {
  #settings: Settings | undefined
  #current: RemoteService | undefined
  #starts: Promise<void> = Promise.resolve()
  #starting: RemoteService | undefined
  #timer: NodeJS.Timeout | undefined
  #crashes = 0

  constructor (private readonly listener: Listener) {}

  /** The one that runs now. It goes on answering while the next starts. */
  get current (): RemoteService | undefined {
    return this.#current
  }

  /** The same, but it waits for the first. */
  async service (): Promise<RemoteService | undefined> {
    if (this.#current === undefined) await this.#starts
    return this.#current
  }

  configure (settings: Settings): void {
    if (JSON.stringify(settings) === JSON.stringify(this.#settings)) return

    this.#settings = settings
    this.#crashes = 0
    this.#drop()
    this.#restart(settings)
  }

  fileChanged (path: string): void {
    const settings = this.#settings
    // An app that writes code as it starts would otherwise start for ever.
    if (settings?.app === undefined || !APP_CODE.test(path) || this.#starting !== undefined) return

    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.#restart(settings), RESTART_MS)
  }

  stop (): void {
    this.#settings = undefined
    this.#drop()
  }

  #drop (): void {
    clearTimeout(this.#timer)
    this.#starting?.stop()
    this.#current?.stop()
    this.#current = undefined
  }

  #restart (settings: Settings, withApp = true): void {
    this.#starts = this.#starts.then(() => this.#start(settings, withApp))
  }

  async #start (settings: Settings, withApp: boolean): Promise<void> {
    if (settings !== this.#settings) return

    const service = new RemoteService(withApp ? settings : { ...settings, app: undefined }, this.listener.logError)
    this.#starting = service
    const failure = await service.start()
    this.#starting = undefined

    if (settings !== this.#settings) return service.stop()
    if (failure === undefined) return this.#use(service, settings)

    service.stop()
    if (service.settings.app === undefined) return this.listener.warn(`The language server did not start. ${failure}`)

    // Code is often saved half-done, and what the app registered before is the best that is known.
    if (this.#current !== undefined) return this.listener.logError(failure)
    this.listener.warn(`${failure}\nUntil it starts, templates are checked without it.`)
    await this.#start(settings, false)
  }

  #use (service: RemoteService, settings: Settings): void {
    this.#current?.stop()
    this.#current = service
    this.listener.started(service)

    service.ended.then(how => {
      if (service !== this.#current) return

      this.#current = undefined
      this.#crashes++
      const goesOn = this.#crashes < MAX_CRASHES
      const next = goesOn ? 'It starts again, without the app.' : 'Restart the server.'
      this.listener.warn(`The process that checks templates has ended (${how}). ${next}`)
      if (goesOn) this.#restart(settings, false)
    })
  }
}
