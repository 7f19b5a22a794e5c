// An app may use the same Nunjucks for other things, so the plugin leaves what they share as it is.
import nunjucks from 'nunjucks'
import t from 'tap'

const { compiler, parser, lexer, nodes, runtime, lib } = nunjucks
const MODULES = [nunjucks, compiler, parser, lexer, nodes, runtime, lib]

/** What each module exports, and what is on the prototype of each class among that. */
function sharedMembers () {
  const classes = MODULES.flatMap(Object.values).filter(value => value?.prototype !== undefined)
  const prototypes = [...classes, Object, Array, String, Function].map(({ prototype }) => prototype)

  return [...MODULES, ...prototypes].flatMap(owner => {
    return Object.entries(Object.getOwnPropertyDescriptors(owner)).map(([name, { value, get }]) => ({ name, member: get ?? value }))
  })
}

t.test('importing, registering and rendering patch nothing', async t => {
  const before = sharedMembers()

  const { appWith } = await import('../support/app.js')
  const app = await appWith(t, { 'page.njk': '<x-box>{{ " a " | trim }}</x-box>', 'components/box.njk': '[{{ slot }}]' })
  t.equal(await app.view('page'), '[a]')

  const after = sharedMembers()
  t.same(after.map(({ name }) => name), before.map(({ name }) => name))
  t.same(after.filter(({ member }, index) => member !== before[index].member).map(({ name }) => name), [])
})
