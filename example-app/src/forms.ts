// Each schema gives a form's markup, its checks on the server and in the browser, and the type of its data.
import { type DataOf, defineForm } from 'fastify-tag-helpers/forms'
import { z } from 'zod'
import { PLANS, PRIORITIES, STATUSES } from './db/schema.js'
import { isStaff } from './visitor.js'

export const customerForm = defineForm(z.object({
  name: z.string().max(60),
  email: z.email().max(254),
  plan: z.enum(PLANS),
  address: z.object({
    street: z.string().max(80),
    postcode: z.string().max(10),
    city: z.string().max(40)
  }),
  start: z.iso.date().meta({ title: 'Start date' }),
  end: z.iso.date().optional().meta({ title: 'End date' }),
  paysByInvoice: z.boolean().optional(),
  orderNumber: z.string().max(20).optional().describe('Needed to pay by invoice'),
  links: z.array(z.object({
    label: z.string().max(30),
    url: z.url().max(200).meta({ title: 'Web address' })
  }).meta({ title: 'Link' })).max(5),
  notes: z.string().max(500).optional()
}), {
  fields: {
    end: { compare: { atLeast: 'start' } },
    orderNumber: { requiredIf: { paysByInvoice: true } },
    notes: { template: 'textarea', access: request => isStaff(request) ? 'edit' : 'hide' }
  }
})

export type CustomerDetails = DataOf<typeof customerForm>

const attachment = z.file()
  .max(2_000_000)
  .mime(['image/png', 'image/jpeg', 'application/pdf', 'text/plain'])
  .optional()
  .describe('A picture, a PDF or a text file, up to 2 MB')

export const ticketForm = defineForm(z.object({
  customer: z.string().describe('Type a few letters of the name'),
  subject: z.string().max(80),
  priority: z.enum(PRIORITIES).default('Normal'),
  message: z.string().max(2000),
  attachment
}), {
  fields: { customer: { template: 'customer' }, priority: { template: 'radios' }, message: { template: 'textarea' } }
})

export const replyForm = defineForm(z.object({
  text: z.string().max(2000).meta({ title: 'Your reply' }),
  attachment
}), {
  fields: { text: { template: 'textarea' } }
})

export const statusForm = defineForm(z.object({ status: z.enum(STATUSES) }))
