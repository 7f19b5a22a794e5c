// Without the app, the tags of our optional plugins are plain HTML. These take their place where a check needs them.
import type { Views } from '../../app/views.js'
import { CACHE_SYNTAX } from '../../cache/tag.js'
import { deferTagWith } from '../../streaming/tag.js'
import { slotOf } from '../../template/compile/bodies.js'
import type { Tag } from '../../template/compile/registry.js'
import type { Project } from './project.js'

/** No code of it runs, so only the body is compiled, for its problems. */
const compile: Tag['compile'] = (c, node) => {
  c.capture(() => slotOf(c, node, node.body))
}

/** By the entry of the package that has each. */
const TAGS = {
  cache: ['cache', { ...CACHE_SYNTAX, compile }],
  streaming: ['defer', deferTagWith(() => '')]
} satisfies Record<string, [element: string, tag: Tag]>

export type TagPlugin = keyof typeof TAGS

export const TAG_PLUGINS = Object.keys(TAGS) as TagPlugin[]

/** No other `<defer>` has one of our slots in it. */
const DEFER_WITH_SLOT = /(?:<|\{%-?\s*)defer[\s>][^]*slot\s+(?:name=)?["']?(?:fallback|error)\b/i

/** Gives whether the tag is new. */
export function addPluginTag ({ tags }: Views, plugin: TagPlugin): boolean {
  const [element, tag] = TAGS[plugin]
  const isNew = tags.element(element) === undefined
  if (isNew) tags.addElement(element, tag)
  return isNew
}

/** The slots of a `<defer>` would count as misplaced, or as those of a component around it. */
export function addDeferIfUsed (project: Project): void {
  const paths = project.startingTemplates()
  const isUsed = paths.some(path => DEFER_WITH_SLOT.test(project.file(path).source.text))
  if (!isUsed || !addPluginTag(project.views, 'streaming')) return

  for (const path of paths) project.forget(path)
}
