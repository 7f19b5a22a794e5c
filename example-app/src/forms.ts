// Each schema gives a form's markup, its checks on the server and in the browser, and the type of its data.
import { type DataOf, defineForm } from 'fastify-tag-helpers/forms'
import Type from 'typebox'
import { isStaff } from './visitor.js'

export const customerForm = defineForm(Type.Object({
  name: Type.String({ maxLength: 60 }),
  email: Type.String({ format: 'email' }),
  plan: Type.Enum(['Starter', 'Business', 'Enterprise']),
  address: Type.Object({
    street: Type.String({ maxLength: 80 }),
    postcode: Type.String({ maxLength: 10 }),
    city: Type.String({ maxLength: 40 })
  }),
  start: Type.String({ format: 'date', title: 'Start date' }),
  end: Type.Optional(Type.String({ format: 'date', title: 'End date' })),
  paysByInvoice: Type.Optional(Type.Boolean()),
  orderNumber: Type.Optional(Type.String({ maxLength: 20, description: 'Needed to pay by invoice' })),
  links: Type.Array(Type.Object({
    label: Type.String({ maxLength: 30 }),
    url: Type.String({ format: 'uri', title: 'Web address' })
  }, { title: 'Link' }), { maxItems: 5 }),
  notes: Type.Optional(Type.String({ maxLength: 500 }))
}), {
  fields: {
    end: { compare: { atLeast: 'start' } },
    orderNumber: { requiredIf: { paysByInvoice: true } },
    notes: { template: 'textarea', access: request => isStaff(request) ? 'edit' : 'hide' }
  }
})

export type CustomerDetails = DataOf<typeof customerForm>

export const ticketForm = defineForm(Type.Object({
  customer: Type.String({ description: 'Type a few letters of the name' }),
  subject: Type.String({ maxLength: 80 }),
  priority: Type.Enum(['Low', 'Normal', 'Urgent'], { default: 'Normal' }),
  message: Type.String({ maxLength: 2000 })
}), {
  fields: { customer: { template: 'customer' }, priority: { template: 'radios' }, message: { template: 'textarea' } }
})

export const replyForm = defineForm(Type.Object({
  text: Type.String({ maxLength: 2000, title: 'Your reply' })
}), {
  fields: { text: { template: 'textarea' } }
})
