// The GOV.UK plugin: the layout, editors and components of govuk-frontend, on the doors that any plugin has.
import { join } from 'node:path'
import type { FastifyInstance } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { addComponents } from '../lib/forms/govuk/components.js'
import { addFieldFunctions } from '../lib/forms/govuk/fields.js'
import { findPackage, serveFiles } from '../lib/forms/govuk/files.js'
import { addLayoutFunctions, markFailedTitle } from '../lib/forms/govuk/page.js'
import { fault } from '../lib/support/errors.js'
import { ownPath } from '../lib/support/own-files.js'
import type {} from './forms.js'

/** The macro is the alert, and takes the focus. */
const SUMMARY_ATTRIBUTES = { class: false, role: false, tabindex: false, autofocus: false }

async function govuk (app: FastifyInstance): Promise<void> {
  if (!app.hasDecorator('tagHelpers') || !app.hasDecorator('formDefaults')) {
    throw fault(
      'FST_TH_REGISTRATION',
      'The GOV.UK plugin has no forms to work with.',
      'Register it after fastify-tag-helpers and fastify-tag-helpers/forms.'
    )
  }

  const helpers = app.tagHelpers
  const dist = join(findPackage(), 'dist')
  const filesUrl = serveFiles(app, join(dist, 'govuk'))

  helpers.addTemplates(ownPath('forms/govuk/templates'), { override: true })
  helpers.addTemplates(dist)
  addLayoutFunctions(helpers, filesUrl)
  addFieldFunctions(helpers)
  addComponents(helpers, join(dist, 'govuk/components'))

  app.formDefaults({ clientChecks: false, summaryAttributes: SUMMARY_ATTRIBUTES })
  app.addHook('onSend', markFailedTitle)
}

/** Register it after the main plugin and forms. It needs govuk-frontend 6. */
export default fastifyPlugin(govuk, { name: 'fastify-tag-helpers/govuk', fastify: '5.x' })
