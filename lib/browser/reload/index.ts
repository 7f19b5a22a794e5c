// The script that live reload puts into each page.
import { listen } from './connection.js'
import { showErrorsOfFragments } from './errors.js'
import { swapSheets } from './sheets.js'
import type { State } from './state.js'

/** A page that answers a post has no `version`, since to reload it is to post again. */
const { events = '', version = 'Infinity' } = document.currentScript!.dataset

function update (state: State): void {
  if (state.version > Number(version)) location.reload()
  else swapSheets(state.sheets)
}

showErrorsOfFragments()
document.addEventListener('DOMContentLoaded', () => listen(events, update), { once: true })
