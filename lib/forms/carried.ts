// Carries from a page to its post what no control can hold: the time of a `Date` that is edited as a day,
// and that a file had been chosen. Each travels as a saved value with nothing shown.
import type { ModelEntry } from './entries.js'
import { nativeTime } from './print-dates.js'
import type { Region } from './region.js'
import { eachEntry } from './shared/field.js'
import { normalName } from './shared/names.js'
import type { Post } from './shared/posted.js'

/** What is carried for a file. */
export const WAS_CHOSEN = 'chosen'

export function restoreCarried (root: ModelEntry, { saved }: Post, region: Region): void {
  if (saved.size === 0) return

  eachEntry(root, entry => {
    const [, shown, carried = ''] = saved.get(normalName(entry.source)) ?? []
    if (shown !== '') return

    const { field, value, filled } = entry
    const isSameDay = isDateAsDay(entry) && filled && nativeTime(field, new Date(carried), region) === value
    const isStillMissing = (field.item ?? field).file !== undefined && !filled
    if (isSameDay || isStillMissing) entry.carried = carried
  })
}

/** The whole moment of a `Date` whose control shows only the day, unless the day says it all. */
export function carriedMoment (entry: ModelEntry): string | undefined {
  if (!isDateAsDay(entry)) return undefined
  if (!(entry.value instanceof Date)) return entry.carried

  const moment: string | null = entry.value.toJSON()
  return moment === null || moment.endsWith('T00:00:00.000Z') ? undefined : moment
}

function isDateAsDay ({ field, variant }: ModelEntry): boolean {
  const { format, inputType } = variant ?? field
  return inputType === 'date' && format === 'date'
}
