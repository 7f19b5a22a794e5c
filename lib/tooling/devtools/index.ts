// The devtools of one Fastify context.
export { isLocal } from './access.js'
export { describeError, isForDevelopers, wantsPage } from './error.js'
export { Gallery } from './gallery.js'
export { Inspector } from './inspector.js'
export { allowFraming, DevPages, readOwn } from './pages.js'
