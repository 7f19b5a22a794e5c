// docs/email.md, from the template to the message that Nodemailer would send.
import { join } from 'node:path'
import nodemailer from 'nodemailer'
import t from 'tap'
import { appWith } from '../support/app.js'
import { filesOf, projectWith } from '../support/docs.js'

t.test('the welcome mail', async t => {
  const { root, load } = projectWith(t, filesOf('docs/email.md'), ['juice'])
  const app = await appWith(t, {}, { root: join(root, 'views') })
  const { sendWelcome } = await load('send.js')

  const transport = nodemailer.createTransport({ jsonTransport: true })
  const { message } = await sendWelcome(app, transport, { name: '<Ann>', email: 'ann@example.org' })
  t.match(JSON.parse(message), {
    to: [{ address: 'ann@example.org' }],
    subject: 'Welcome',
    html: '<p>Hello &lt;Ann&gt;</p><a class="button" href="https://shop.example.org/orders" style="color: white; background: teal;">'
  })
})
