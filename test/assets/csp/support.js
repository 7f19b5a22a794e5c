// A policy under which only what has the nonce runs.
import helmet from '@fastify/helmet'

export function strictCsp (app) {
  const directives = { defaultSrc: ['\'none\''], scriptSrc: [], styleSrc: [], connectSrc: ['\'self\''], imgSrc: ['\'self\'', 'data:'] }
  return app.register(helmet, { enableCSPNonces: true, contentSecurityPolicy: { useDefaults: false, directives } })
}
