// The items by which a template's client files enter a page.
import type { Built, BuiltSheet } from '../../files/client/build.js'
import type { ClientCode } from '../../files/client/code.js'
import type { ClientFile } from '../../files/client/find.js'
import { toAttributes } from '../../html/attributes.js'
import type { TagLocation } from '../../template/parse/source.js'
import type { Render } from '../../template/render/render.js'
import { AssetBlock, BODY, STYLES, type Placeholder } from './declaration.js'
import { Item } from './item.js'

/** A sheet that is all in the layer of our form styles. Outside production, a comment with its name comes first. */
const OWN_LAYER = /^\s*(?:\/\*[^\n]*\*\/\s*)?@layer th-forms\s*\{/
/** Tells the loader too that a sheet comes first. */
const FIRST = 'data-th-first'

/** Its `url` is the path of the built file with no hash, which is how a route or a list names it. */
export class ClientItem extends Item {
  /** It is the file's script, or with `sheet` one of its sheets. */
  constructor (file: ClientFile, readonly built: Built, readonly sheet?: BuiltSheet) {
    const element = sheet === undefined ? 'script' : 'link'
    const attrs = sheet === undefined ? { type: 'module', src: `/${built.script!.path}` } : linkAttributes(sheet)

    super(element, toAttributes(attrs), '', `client ${element} ${(sheet ?? file).location}`)
  }

  override get runsLast (): boolean {
    return this.element === 'script'
  }

  override get comesFirst (): boolean {
    return this.attrs.has(FIRST)
  }
}

function linkAttributes ({ path, sheet }: BuiltSheet): object {
  const attrs = { rel: 'stylesheet', href: `/${path}` }
  return OWN_LAYER.test(sheet.text) ? { ...attrs, [FIRST]: true } : attrs
}

/** Gives the function that a template calls each time that it renders. */
export function declarer (
  code: ClientCode,
  files: readonly ClientFile[],
  location: TagLocation
): (render: Render) => void {
  /** All the files of a template come from one build, so the first tells whether `blocks` are up to date. */
  let first: Built | undefined
  let blocks: AssetBlock[] = []

  function declare (render: Render, outputs?: Built[]): string {
    if (outputs !== undefined && outputs[0] !== first) {
      blocks = blocksOf(files, outputs, location)
      first = outputs[0]
    }

    for (const block of blocks) render.declare(block)
    return ''
  }

  return render => {
    if (first !== undefined && code.get(files[0]!) === first) return void declare(render)

    const outputs = files.map(file => code.get(file))
    if (outputs.every(built => built !== undefined)) return void declare(render, outputs)

    // The hole is never printed. It keeps the render open, and this place in its order, until the build is there.
    render.hole(location, render.fork(), code.require(files), built => declare(render, built))
  }
}

function blocksOf (files: readonly ClientFile[], outputs: Built[], location: TagLocation): AssetBlock[] {
  const scripts: Item[] = []
  const sheets: Item[] = []

  for (const [index, built] of outputs.entries()) {
    const file = files[index]!
    if (built.script !== undefined) scripts.push(new ClientItem(file, built))
    // The CSS that a script imports is a library's, which the template's own sheet is to override.
    sheets.unshift(...built.sheets.map(sheet => new ClientItem(file, built, sheet)))
  }

  function block (placeholder: Placeholder, items: Item[]): AssetBlock {
    const options = { placeholder, priority: 0, needs: [], once: undefined, repeat: false }
    return new AssetBlock(options, items, location, true)
  }

  return [block(STYLES, sheets), block(BODY, scripts)].filter(({ items }) => items.length > 0)
}
