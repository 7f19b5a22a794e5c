// Carries a toast over a redirect. The cookie holds only its name, so nobody can put words on our pages with one.
import type { FastifyInstance, FastifyReply } from 'fastify'

const TOASTS = {
  created: 'The ticket was created.',
  changed: 'The status was changed.',
  deleted: 'The ticket was deleted.',
  saved: 'The customer was saved.'
}

/** Shows the toast on the next page or fragment that has partials/toast.njk. */
export function toast (reply: FastifyReply, name: keyof typeof TOASTS): void {
  reply.setCookie('toast', name, { path: '/', httpOnly: true, sameSite: 'lax', maxAge: 60 })
}

export function addToasts (app: FastifyInstance): void {
  const texts = new Map(Object.entries(TOASTS))

  // {{ takeToast() }} gives the text once.
  app.tagHelpers.addFunction('takeToast', ({ request, reply }) => {
    const name = request?.cookies.toast
    if (!request || !name) return undefined

    delete request.cookies.toast
    reply?.clearCookie('toast', { path: '/' })
    return texts.get(name)
  })
}
