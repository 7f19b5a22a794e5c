// Runs in the page, and does what a visitor would with the site's front end.
const { frontEnd } = document.currentScript.dataset
const isTurbo = frontEnd.startsWith('Turbo')
const once = name => new Promise(resolve => addEventListener(name, resolve, { once: true }))
const all = selector => [...document.querySelectorAll(selector)]

window.log = []

function watchStyles () {
  const isUnstyled = all('[data-styled]').some(element => getComputedStyle(element).left === 'auto')
  if (isUnstyled && !window.log.includes('unstyled')) window.log.push('unstyled')
  requestAnimationFrame(watchStyles)
}
addEventListener('load', watchStyles)

function click (attributes) {
  const link = document.createElement('a')
  for (const [name, value] of Object.entries(attributes)) link.setAttribute(name, value)
  document.body.append(link)
  window.htmx?.process(link)
  link.click()
}

async function until (check) {
  const deadline = Date.now() + 15_000
  while (!check()) {
    if (Date.now() > deadline) throw new Error(`Still waiting for ${check}, after: ${window.log}`)
    await new Promise(resolve => setTimeout(resolve, 5))
  }
}

/** What has run by the time that the loader is done with `action`. */
async function logOf (action, isVisit) {
  let isDone = false
  const visited = isTurbo && isVisit ? once('turbo:load') : undefined
  let loads = 0
  const count = () => { loads += document.documentElement.hasAttribute('data-turbo-preview') ? 0 : 1 }

  addEventListener('tag-helpers:load', count)
  Promise.resolve(visited).then(() => { isDone = true })
  action()
  await until(() => isDone && loads > 0)
  removeEventListener('tag-helpers:load', count)

  await new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)))
  return window.log.splice(0)
}

window.visitor = {
  click,
  until,
  logOf,
  texts: selector => all(selector).map(element => element.textContent.trim()),
  sheets: () => all('link[rel=stylesheet]').map(({ href }) => /(\w+)-\w+\.css/.exec(href)[1]),
  top: () => getComputedStyle(document.querySelector('h1')).top,
  back: () => logOf(() => history.back(), true),

  fragment: source => logOf(() => {
    const href = `/part?${new URLSearchParams({ source })}`
    if (frontEnd === 'swap') window.tagHelpers.swap(document.querySelector('#box'), fetch(href))
    else if (frontEnd === 'Turbo frames') click({ href, 'data-turbo-frame': 'box' })
    else if (frontEnd === 'Turbo streams') click({ href, 'data-turbo-stream': '' })
    else click({ 'hx-get': href, 'hx-target': '#box', 'hx-boost': 'false' })
  }),

  visit: name => logOf(() => {
    if (frontEnd === 'swap') window.tagHelpers.swap(document.body, fetch(`/view/${name}`))
    else click({ href: `/view/${name}` })
  }, true)
}
