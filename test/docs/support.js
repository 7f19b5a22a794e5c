// Starts the app of a guide, and opens it in a browser.
import { listen } from '../support/app.js'
import { openPage } from '../support/browser.js'
import { PROJECT, projectWith } from '../support/docs.js'

/** The ready app that `app.js` exports, or builds from `db`. `extend` may add routes to it. */
export async function appOf (t, files, { packages, db, extend } = {}) {
  const { root, load } = projectWith(t, files, packages)
  process.chdir(root)
  try {
    const { default: build, app = await build(db) } = await load('app.js')
    t.teardown(() => {
      app.server.closeAllConnections()
      return app.close()
    })
    extend?.(app)
    await app.ready()
    return app
  } finally {
    process.chdir(PROJECT)
  }
}

export async function visit (t, browser, url, options) {
  const { page, problems } = await openPage(t, browser, options)
  await page.route('**/favicon.ico', route => route.fulfill({ status: 204 }))
  await page.goto(url)
  return { page, problems }
}

export async function visitApp (t, browser, app, { path = '/', ...options } = {}) {
  return visit(t, browser, await listen(app) + path, options)
}

/** Clicks what leads to another page, and waits for that page. */
export async function follow (locator) {
  await Promise.all([locator.page().waitForEvent('load'), locator.click()])
}

export function styleOf (locator, property) {
  return locator.evaluate((element, name) => window.getComputedStyle(element)[name], property)
}
