// Lets any script of a page call `Alpine.data()`, whether it runs before Alpine or after it.
// It is served with no build, so it imports nothing.

type Alpine = Record<string, (...args: unknown[]) => unknown>

const scope = self as { Alpine?: Alpine }
const earlyCalls: Array<(alpine: Alpine) => unknown> = []

const parsed = new Promise(resolve => {
  if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', resolve)
  else resolve(0)
})

/** Takes the calls that come before Alpine. */
function recorder (): Alpine {
  const methods: Alpine = {}
  for (const name of ['data', 'store', 'bind', 'directive', 'magic', 'plugin']) {
    methods[name] = (...args) => earlyCalls.push(alpine => alpine[name]!(...args))
  }
  return methods
}

function adopt (alpine: Alpine): void {
  Object.defineProperty(scope, 'Alpine', { value: alpine, writable: true })
  for (const call of earlyCalls) call(alpine)

  const { start } = alpine
  alpine.start = () => parsed.then(() => start!())
}

if (!scope.Alpine) {
  const early = recorder()
  Object.defineProperty(scope, 'Alpine', { configurable: true, enumerable: true, get: () => early, set: adopt })
}
