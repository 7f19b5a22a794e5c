// Keeps the tag lists of each kept plan, so that the pages which share a plan share its tags too.
import { FifoMap } from 'toad-cache'
import type { Theme } from '../../files/store.js'
import { mapPlaceholders, type ByPlaceholder, type KeptPlan, type Plan } from '../order/plan.js'
import { TagList, type TagSource } from './tag-list.js'

type TagLists = ByPlaceholder<TagList>

interface KeptLists {
  /** The revision of the files that they were made from. */
  readonly revision: number
  readonly byTheme: FifoMap<TagLists>
}

/** Plans times themes has no useful bound, so each plan keeps the tags of this many. */
const KEPT_THEMES = 16

const keptLists = new WeakMap<KeptPlan, KeptLists>()

/** The tag list of each placeholder. It may have blanks, which `plan.computed` fills. */
export function tagListsFor (plan: Plan, source: TagSource, theme: Theme): TagLists {
  const { kept } = plan
  if (kept === undefined) return makeLists(plan, source, theme)

  const byTheme = listsByTheme(kept, source.files.revision)
  const known = byTheme.get(theme)
  if (known !== undefined) return known

  const lists = makeLists(kept, source, theme)
  byTheme.set(theme, lists)
  return lists
}

function listsByTheme (plan: KeptPlan, revision: number): FifoMap<TagLists> {
  const known = keptLists.get(plan)
  if (known?.revision === revision) return known.byTheme

  const byTheme = new FifoMap<TagLists>(KEPT_THEMES)
  keptLists.set(plan, { revision, byTheme })
  return byTheme
}

function makeLists (plan: Plan, source: TagSource, theme: Theme): TagLists {
  return mapPlaceholders(plan.placeholders, assets => new TagList(source, theme, assets))
}
