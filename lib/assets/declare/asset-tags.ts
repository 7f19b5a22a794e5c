// `<scripts>` and `<styles>`, as declarations and as placeholders.
import { createHash } from 'node:crypto'
import { Attributes } from '../../html/attributes.js'
import { readFlag, readName, refuseOthers } from '../../html/read.js'
import { fault } from '../../support/errors.js'
import type { TemplateCompiler } from '../../template/compile/compiler.js'
import { literalBag, plainAttributes, simpleTag } from '../../template/compile/helpers.js'
import type { Tag } from '../../template/compile/registry.js'
import { isHelper, staticText, textOf, type HelperNode } from '../../template/parse/nodes.js'
import { locate, type TagLocation } from '../../template/parse/source.js'
import type { Render } from '../../template/render/render.js'
import type { Body } from '../../template/render/slot.js'
import type { AssetSystem } from '../system.js'
import { AssetBlock, PendingBlock, BLOCK_ATTRIBUTES, readBlockOptions, type BlockOptions } from './declaration.js'
import { fileItem, Item, type Kind } from './item.js'
import { ItemMarker, PlaceholderMarker } from './markers.js'

/** A `<script>`, `<link>` or `<style>` that is written in a block. */
const ITEM: Tag = {
  compile: (c, node) => simpleTag(c, node, attrs => attrs, (render, location, attrs, body) => render.mark(new ItemMarker(location, render.chain, attrs, body())))
}
const ITEMS = new Map([['script', ITEM], ['link', ITEM], ['style', ITEM]])

const DOCUMENTED = {
  render: 'Makes this the placeholder where the collected items print.',
  priority: 'A higher number comes first. The default is 0.',
  needs: 'Libraries that must come first, with spaces between their names.',
  once: 'A key: only the first block with it counts.',
  repeat: 'Keeps inline code even when the page has the same already.'
}
const SCRIPTS = { ...DOCUMENTED, src: 'The URL of one script, in place of a body.', at: '"head" or "body" (the default).' }
const STYLES = { ...DOCUMENTED, href: 'The URL of one style sheet, in place of a body.' }

export function assetTag (kind: Kind, system: AssetSystem): Tag {
  return {
    description: `Declares ${kind} for the page, from any template. With \`render\`, it is where they print.`,
    attributes: kind === 'scripts' ? SCRIPTS : STYLES,
    children: ITEMS,
    flags: ['render', 'once', 'repeat', 'defer', 'async'],
    compile (c, node) {
      const read = (attrs: Attributes): Reading => readTag(kind, attrs, system)
      const literal = literalBag(plainAttributes(node))
      const pieces = constantPieces(node)
      if (literal === undefined || pieces === undefined) return simpleTag(c, node, read, runTag)
      const reading = c.attempt(node, () => read(literal))
      if (reading !== undefined) compileConstant(c, node, reading, pieces)
    }
  }
}

/** What the attributes of one tag say. */
interface Reading {
  options: BlockOptions
  isPlaceholder: boolean
  /** The file that `src` or `href` names. */
  files: Item[]
}

function readTag (kind: Kind, attrs: Attributes, system: AssetSystem): Reading {
  const address = kind === 'scripts' ? 'src' : 'href'
  const options = system.verified(readBlockOptions(kind, attrs))
  const own = new Attributes(Attributes.list(attrs).filter(({ key }) => key !== 'render' && !BLOCK_ATTRIBUTES.includes(key)))
  const hasFile = Attributes.list(own).some(({ key }) => key === address)
  if (hasFile) readName(own, address, 'Give it a URL, or put the tag in an `if`.')
  else if (Attributes.list(own).length > 0) refuseOthers(kind, own, ['render', address, ...BLOCK_ATTRIBUTES], `Put it on the element in the block, or name a file with \`${address}\`.`)
  return { options, isPlaceholder: readFlag(attrs, 'render'), files: hasFile ? [fileItem(kind, own)] : [] }
}

/** The items and text of a block in which nothing is computed. */
function constantPieces ({ body }: HelperNode): Array<Item | string> | undefined {
  const pieces = body.children.map(child => {
    if (!isHelper(child) || child.tag !== ITEM) return textOf(child)?.value
    const attrs = literalBag(plainAttributes(child))
    const text = staticText(child.body)
    return attrs === undefined || text === undefined ? undefined : new Item(child.name, attrs, text)
  })
  return pieces.every(piece => piece !== undefined) ? pieces : undefined
}

function compileConstant (c: TemplateCompiler, node: HelperNode, reading: Reading, pieces: Array<Item | string>): void {
  const location = c.source.location(node, node.name)
  const block = new AssetBlock(reading.options, itemsOf([...reading.files, ...pieces]), location, true)
  if (block.items.length > 0 || block.options.needs.length > 0) c.line(`render.declare(${c.constant(block)});`)
  if (reading.isPlaceholder) c.write(`render.mark(new ${c.constant(PlaceholderMarker)}(${c.constant(location)}, render.chain, ${reading.options.placeholder}))`)
}

function runTag (render: Render, location: TagLocation, { options, isPlaceholder, files }: Reading, body: Body): string {
  let text = ''
  render.declare(new PendingBlock(() => {
    const pieces = render.split(text).map(part => {
      if (typeof part === 'string') return part
      if (part instanceof ItemMarker) return new Item(part.location.tag, part.attrs, completeText(render, part.text))
      throw misplaced(part)
    })
    return new AssetBlock(options, itemsOf([...files, ...pieces]), location)
  }))
  text = body()
  return isPlaceholder ? render.mark(new PlaceholderMarker(location, render.chain, options.placeholder)) : ''
}

function completeText (render: Render, text: string): string {
  let complete = ''
  for (const part of render.split(text)) {
    if (typeof part !== 'string') throw misplaced(part)
    complete += part
  }
  return complete
}

function misplaced ({ location, chain }: Pick<PlaceholderMarker, 'location' | 'chain'>): Error {
  return locate(fault('FST_TH_DAMAGED_PLACEHOLDER', `<${location.tag}> cannot print inside a block of assets.`, 'Move it out of the block.'), location, chain)
}

/**
 * The items of a block, with the markup between them as items too. Such markup may be half of something,
 * a wrapper's end tag say, so it prints once for the same block and not once for the same text.
 */
function itemsOf (pieces: Array<Item | string>): Item[] {
  if (pieces.every(piece => typeof piece !== 'string')) return pieces
  const joined: Array<Item | string> = []
  for (const piece of pieces) {
    if (typeof piece === 'string' && typeof joined.at(-1) === 'string') joined[joined.length - 1] += piece
    else joined.push(piece)
  }
  const kept = joined.map(piece => typeof piece === 'string' ? piece.trim() : piece).filter(piece => piece !== '')
  if (kept.every(piece => typeof piece !== 'string')) return kept
  const block = createHash('sha256').update(kept.map(piece => typeof piece === 'string' ? piece : piece.key).join('\0')).digest('base64')
  return kept.map((piece, index) => typeof piece === 'string' ? Item.markup(piece, `markup ${index} ${block}`) : piece)
}
