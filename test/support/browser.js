// Real Chromium for the tests that need a browser.
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

const FLAGS = ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking', '--disable-component-update', '--disable-sync']
const CHROMIUM = {
  // The headless shell opens a page in less than half the time.
  names: ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'],
  variable: 'CHROME_BIN',
  missing: 'No Chromium was found. Install one (on Debian: apt-get install chromium-headless-shell), or set CHROME_BIN.',
  launch: executablePath => chromium.launch({ executablePath, args: FLAGS })
}

function findProgram ({ names, variable }) {
  const onPath = names.flatMap(name => (process.env.PATH ?? '').split(delimiter).map(folder => join(folder, name)))
  return [process.env[variable], ...onPath].find(path => path && existsSync(path))
}

export function testWithProgram (parent, name, program, body) {
  const path = findProgram(program)
  if (path === undefined && process.env.CI !== 'true') return parent.test(name, { skip: program.missing }, () => {})
  return parent.test(name, { timeout: 180_000 }, async t => {
    if (path === undefined) throw new Error(program.missing)
    const browser = await program.launch(path)
    t.teardown(() => browser.close())
    await body(t, browser)
  })
}

/** Runs `body(t, browser)` as a subtest. With no Chromium it is skipped, or fails under CI=true. */
export function browserTest (parent, name, body) {
  return testWithProgram(parent, name, CHROMIUM, body)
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
