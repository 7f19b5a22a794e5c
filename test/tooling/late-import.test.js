// `render`, imported only after the app was built.
import t from 'tap'
import { appWith, failure } from '../support/app.js'

const [development, production] = [await appWith(t), await appWith(t, {}, { production: true })]
const { render } = await import('fastify-tag-helpers/testing')

t.equal((await render(development, { raw: 'a' })).html, 'a')
t.match(await failure(render(production, { raw: 'a' })), { code: 'FST_TH_REGISTRATION', message: /Import fastify-tag-helpers\/testing first/ })
t.equal((await render(await appWith(t, {}, { production: true }), { raw: 'a' })).html, 'a')
