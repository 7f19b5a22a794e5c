// Debian's Firefox, driven over WebDriver BiDi. Playwright drives only its own patched build.
import puppeteer from 'puppeteer-core'
import { testWithProgram } from './browser.js'

const FIREFOX = {
  names: ['firefox-esr', 'firefox', 'firefox.exe'],
  variable: 'FIREFOX_BIN',
  missing: 'No Firefox was found. Install one (on Debian: apt-get install firefox-esr), or set FIREFOX_BIN.',
  launch: executablePath => puppeteer.launch({ browser: 'firefox', executablePath, acceptInsecureCerts: true })
}

/** Runs `body(t, browser)` as a subtest. With no Firefox it is skipped, or fails under CI=true. */
export function firefoxTest (parent, name, body) {
  return testWithProgram(parent, name, FIREFOX, body)
}

/**
 * As `openPage`, with Puppeteer's page. Its `goto` and `evaluate` are used as Playwright's are.
 * Firefox does not report CSP violations as console errors, so they are made into such.
 */
export async function openFirefoxPage (t, browser) {
  const page = await browser.newPage()
  t.teardown(() => page.close())

  const problems = []
  page.on('console', message => {
    if (message.type() === 'error') problems.push(message.text())
  })
  page.on('pageerror', error => problems.push(error.message))
  await page.evaluateOnNewDocument(() => {
    document.addEventListener('securitypolicyviolation', ({ violatedDirective, blockedURI }) => {
      console.error(`CSP: ${violatedDirective} refused ${blockedURI}`)
    })
  })
  return { page, problems }
}
