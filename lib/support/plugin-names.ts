// What the optional plugins add to templates, to tell a user who has forgotten to register one.

export const PLUGIN_OF_FUNCTION: ReadonlyMap<string, string> = new Map([
  ['csrfToken', 'forms'],
  ['currentRoute', 'navigation'],
  ['currentUrl', 'navigation']
])

export const PLUGIN_OF_TAG: ReadonlyMap<string, string> = new Map([
  ['<cache', 'cache'],
  ['<defer', 'streaming'],
  ['th-csrf', 'forms'],
  ['th-form', 'forms'],
  ['th-breadcrumbs', 'navigation'],
  ['th-menu', 'navigation'],
  ['th-route', 'navigation']
])

export function adviceToRegister (plugin: string): string {
  return `Register the plugin fastify-tag-helpers/${plugin}.`
}
