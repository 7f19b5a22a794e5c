// Imports, registers and renders once, for bench/startup.js, and prints the HTML and the milliseconds of each step.
// It imports nothing else first, so that no module is loaded ahead of its step.
import { data } from '../pages/cards/page.js'

const [side, templates] = process.argv.slice(2)

const SIDES = {
  async ours () {
    const { default: plugin } = await import('fastify-tag-helpers')
    return { plugin, options: {} }
  },
  async stock () {
    const { default: plugin } = await import('@fastify/view')
    const { default: nunjucks } = await import('nunjucks')
    return { plugin, options: { engine: { nunjucks } } }
  }
}

const steps = {}

async function step (name, work) {
  const start = performance.now()
  const result = await work()
  steps[name] = performance.now() - start
  return result
}

const app = await step('fastify', async () => (await import('fastify')).default())
const { plugin, options } = await step('import', SIDES[side])
await step('register', async () => {
  await app.register(plugin, { ...options, templates, production: true }).ready()
})
const html = await step('render', () => app.view('page', data))
console.log(JSON.stringify({ html, steps }))
