// Views for folders of templates, where there is no app to ask.
import type { Placing } from '../assets/declaration.js'
import { AssetSystem } from '../assets/system.js'
import { settle, type TagHelpersOptions } from '../options.js'
import { Views } from '../views.js'

/** Only the app knows its libraries, so here any name will do. */
class AnyLibraries extends AssetSystem {
  override verified (placing: Placing): Placing {
    return placing
  }
}

/** They watch no file. */
export function standaloneViews (options: TagHelpersOptions): Views {
  const settings = settle({ ...options, production: true })
  return new Views(settings, new AnyLibraries({}, false, settings.limits.assets))
}
