// Warns of a tag whose plugin is not registered. It is no error, since a template may mean another tag of that name.
import { adviceToRegister, PLUGIN_OF_TAG } from '../support/plugin-names.js'
import type { Engine } from '../template/engine.js'
import { walk } from '../template/parse/tree.js'

const TAG = new RegExp(`(?<![\\w-])(?:${[...PLUGIN_OF_TAG.keys()].join('|')})(?=[\\s=/>]|$)`, 'g')

/** Once for each plugin, as the first template that needs it is compiled. */
export function warnOfMissingPlugins (engine: Engine, warn: (message: string) => void): void {
  const named = new Set<string>()

  engine.transforms.push((tree, source) => walk(tree, node => {
    if (node.typename !== 'TemplateData') return

    for (const [tag] of node.value.matchAll(TAG)) {
      const plugin = PLUGIN_OF_TAG.get(tag)!
      if (named.has(plugin) || isRegistered(engine, tag, plugin)) continue

      named.add(plugin)
      const shown = tag.startsWith('<') ? `${tag}>` : tag
      warn(`${source.name} has ${shown}, which is sent as it is written. ${adviceToRegister(plugin)}`)
    }
  }))
}

function isRegistered ({ tags, functions }: Engine, tag: string, plugin: string): boolean {
  if (plugin === 'navigation') return functions.has('currentRoute')
  return tags.element(plugin === 'forms' ? 'editor' : tag.slice(1)) !== undefined
}
