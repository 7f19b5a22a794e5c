// The items by which a template's client files enter a page.
import type { Built, BuiltSheet } from '../../files/client/build.js'
import type { ClientCode } from '../../files/client/code.js'
import type { ClientFile } from '../../files/client/find.js'
import { toAttributes } from '../../html/attributes.js'
import type { TagLocation } from '../../template/parse/source.js'
import type { Render } from '../../template/render/render.js'
import { AssetBlock, BODY, STYLES, type Placeholder } from './declaration.js'
import { Item } from './item.js'

/** Its `url` is the path of the built file with no hash, which is how a route or a list names it. */
export class ClientItem extends Item {
  /** It is the file's script, or with `sheet` one of its sheets. */
  constructor (file: ClientFile, readonly built: Built, readonly sheet?: BuiltSheet) {
    const element = sheet === undefined ? 'script' : 'link'
    const attrs = sheet === undefined ? { type: 'module', src: `/${built.script!.path}` } : { rel: 'stylesheet', href: `/${sheet.path}` }
    super(element, toAttributes(attrs), '', `client ${element} ${(sheet ?? file).location}`)
  }

  override get runsLast (): boolean {
    return this.element === 'script'
  }
}

/** Gives the function that a template calls each time that it renders. */
export function declarer (code: ClientCode, files: readonly ClientFile[], location: TagLocation): (render: Render) => void {
  let builtFrom: Built | undefined
  let blocks: AssetBlock[] = []
  const block = (placeholder: Placeholder, items: Item[]): AssetBlock[] =>
    items.length === 0 ? [] : [new AssetBlock({ placeholder, priority: 0, needs: [], once: undefined, repeat: false }, items, location, true)]
  const declare = (render: Render, outputs: Built[]): string => {
    if (outputs[0] !== builtFrom) {
      const scripts = outputs.flatMap((built, index) => built.script === undefined ? [] : new ClientItem(files[index]!, built))
      const sheets = outputs.map((built, index) => built.sheets.map(sheet => new ClientItem(files[index]!, built, sheet)))
      // The CSS that a script imports is a library's, which the template's own sheet is to override.
      blocks = [...block(STYLES, sheets.reverse().flat()), ...block(BODY, scripts)]
      builtFrom = outputs[0]
    }
    for (const each of blocks) render.declare(each)
    return ''
  }
  return render => {
    // All the files of a template come from one build.
    if (builtFrom !== undefined && code.get(files[0]!) === builtFrom) {
      for (const each of blocks) render.declare(each)
      return
    }
    const outputs = files.map(file => code.get(file))
    if (outputs.every(built => built !== undefined)) declare(render, outputs)
    // The hole is never printed. It only keeps the render open, and this place in its order, until the build is there.
    else render.hole(location, render.fork(), code.require(files), built => declare(render, built))
  }
}
