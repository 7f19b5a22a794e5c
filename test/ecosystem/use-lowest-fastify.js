// With `node --import`, makes each `import 'fastify'` give the lowest release that the package supports.
import { register } from 'node:module'
import { isMainThread } from 'node:worker_threads'

// Node runs the hook in a thread of its own, which loads this file again.
if (isMainThread) register(import.meta.url)

export function resolve (specifier, context, nextResolve) {
  if (specifier !== 'fastify') return nextResolve(specifier, context)
  return nextResolve('fastify-lowest', { ...context, parentURL: import.meta.url })
}
