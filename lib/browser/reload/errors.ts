// Opens the error page of a fragment over the page, whichever library has asked for the fragment.
import { ERROR_HEADER } from './state.js'

/** In a frame of this page they would fall under its CSP, whose nonce they lack. */
const STYLE = /<style\b[^>]*>([^]*?)<\/style>/
const SCRIPTS_AND_LINKS = /<script\b[^]*?<\/script>|<link\b[^>]*>/g

const DIALOG = 'width:min(72rem,94vw);height:88vh;max-width:none;max-height:none;padding:0;border:0;' +
  'border-radius:12px;overflow:hidden;box-shadow:0 0 0 100vmax #0009'
const FRAME = 'display:block;width:100%;height:100%;border:0'
const BUTTON = 'position:absolute;top:12px;right:24px;padding:4px 12px;border:1px solid #888;border-radius:6px;' +
  'background:#fff;color:#111;font:14px system-ui,sans-serif;cursor:pointer'

let shown: HTMLDialogElement | undefined

export function showErrorsOfFragments (): void {
  const { fetch } = window
  const { send } = XMLHttpRequest.prototype

  window.fetch = async (...args) => {
    const response = await fetch(...args)
    if (!response.headers.has(ERROR_HEADER)) return response

    show(await response.text())
    // As after a network failure, the caller has nothing to swap in.
    throw new TypeError(`${response.url} did not render. Its error is shown over the page.`)
  }

  // Of those that use this, only htmx can be set to swap an error in, and the server has told it not to.
  XMLHttpRequest.prototype.send = function (body) {
    this.addEventListener('load', showErrorOf)
    send.call(this, body)
  }
}

function showErrorOf (this: XMLHttpRequest): void {
  // To ask for one header of another origin's reply logs an error.
  const isErrorPage = this.getAllResponseHeaders().includes(`${ERROR_HEADER}:`)
  if (isErrorPage && typeof this.response === 'string') show(this.response)
}

function show (html: string): void {
  const dialog = styled('dialog', DIALOG)
  const close = (): void => dialog.remove()
  dialog.ariaLabel = 'Template error'
  dialog.onclose = close

  const button = styled('button', BUTTON)
  button.textContent = 'Close'
  button.onclick = close

  shown?.remove()
  shown = dialog
  dialog.append(button, frameWith(html, close))
  document.documentElement.append(dialog)
  dialog.showModal()
}

function frameWith (html: string, close: () => void): HTMLIFrameElement {
  const frame = styled('iframe', FRAME)
  frame.title = 'Template error'
  frame.srcdoc = html.replace(STYLE, '').replace(SCRIPTS_AND_LINKS, '')

  frame.onload = () => {
    const page = frame.contentDocument!
    const { CSSStyleSheet } = page.defaultView!

    // No CSP applies to a sheet that a script makes.
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(STYLE.exec(html)?.[1] ?? '')
    page.adoptedStyleSheets = [sheet]

    page.documentElement.classList.add('framed')
    page.onkeydown = ({ key }) => {
      if (key === 'Escape') close()
    }
  }
  return frame
}

function styled<Name extends keyof HTMLElementTagNameMap> (name: Name, style: string): HTMLElementTagNameMap[Name] {
  const element = document.createElement(name)
  element.style.cssText = style
  return element
}
