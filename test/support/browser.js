// Real Chromium for the tests that need a browser.
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe']
const FLAGS = ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking', '--disable-component-update', '--disable-sync']
const MISSING = 'No Chromium was found. Install one (on Debian: apt-get install chromium), or set CHROME_BIN.'

function findChromium () {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap(folder => NAMES.map(name => join(folder, name)))
  return [process.env.CHROME_BIN, ...onPath].find(path => path && existsSync(path))
}

/** Runs `body(t, browser)` as a subtest. With no Chromium it is skipped, or fails under CI=true. */
export function browserTest (parent, name, body) {
  const executablePath = findChromium()
  if (executablePath === undefined && process.env.CI !== 'true') return parent.test(name, { skip: MISSING }, () => {})
  return parent.test(name, { timeout: 180_000 }, async t => {
    if (executablePath === undefined) throw new Error(MISSING)
    const browser = await chromium.launch({ executablePath, args: FLAGS })
    t.teardown(() => browser.close())
    await body(t, browser)
  })
}

/** A page in a context of its own. `problems` gathers its console errors, CSP reports among them, and uncaught errors. */
export async function openPage (t, browser, options) {
  const context = await browser.newContext(options)
  t.teardown(() => context.close())
  const page = await context.newPage()
  const problems = []
  page.on('console', message => { if (message.type() === 'error') problems.push(message.text()) })
  page.on('pageerror', error => problems.push(error.message))
  return { page, problems }
}
