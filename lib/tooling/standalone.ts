// Views for folders of templates, where there is no app to ask.
import { readOptions, type TagHelpersOptions } from '../app/options.js'
import { Views } from '../app/views.js'
import type { BlockOptions } from '../assets/declare/declaration.js'
import { AssetSystem } from '../assets/system.js'

/** Only the app knows its libraries, so here any name will do. */
class AnyLibraries extends AssetSystem {
  override verified (options: BlockOptions): BlockOptions {
    return options
  }
}

/** They watch no file. */
export function standaloneViews (options: TagHelpersOptions): Views {
  const settings = readOptions({ ...options, production: true })
  return new Views(settings, new AnyLibraries({}, false, settings.limits.assets))
}
