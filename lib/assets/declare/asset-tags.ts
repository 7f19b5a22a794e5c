// `<scripts>` and `<styles>`, as declarations and as placeholders.
import { Attributes } from '../../html/attributes.js'
import { readFlag, readName, refuseOthers } from '../../html/read.js'
import { literalBag, plainAttributes } from '../../template/compile/attributes.js'
import type { TemplateCompiler } from '../../template/compile/compiler.js'
import type { Tag } from '../../template/compile/registry.js'
import { simpleTag } from '../../template/compile/tags.js'
import type { HelperNode, Node } from '../../template/parse/nodes.js'
import type { TagLocation } from '../../template/parse/source.js'
import { isHelper, staticText, textOf } from '../../template/parse/tree.js'
import type { Render } from '../../template/render/render.js'
import type { Body } from '../../template/render/slot.js'
import { itemsOf, PendingBlock, type Content } from './block-items.js'
import { AssetBlock, type BlockOptions } from './declaration.js'
import type { KnownLibraries } from './host.js'
import { fileItem, Item, type Kind } from './item.js'
import { ItemMarker, PlaceholderMarker } from './markers.js'
import { BLOCK_ATTRIBUTES, readBlockOptions } from './options.js'

/** What the attributes of one tag say. */
interface TagOptions {
  readonly block: BlockOptions
  readonly isPlaceholder: boolean
  /** The file that `src` or `href` names. */
  readonly files: Item[]
}

/** A `<script>`, `<link>` or `<style>` that is written in a block. */
const itemTag: Tag = {
  compile: (c, node) => simpleTag(c, node, attrs => attrs, runItem)
}
const ITEM_TAGS = new Map([['script', itemTag], ['link', itemTag], ['style', itemTag]])

const COMMON_ATTRIBUTES = {
  render: 'Makes this the placeholder where the collected items print.',
  priority: 'A higher number comes first. The default is 0.',
  needs: 'Libraries that must come first, with spaces between their names.',
  once: 'A key: only the first block with it counts.',
  repeat: 'Keeps inline code even when the page has the same already.'
}
const OWN_ATTRIBUTES = {
  scripts: { src: 'The URL of one script, in place of a body.', at: '"head" or "body" (the default).' },
  styles: { href: 'The URL of one style sheet, in place of a body.' }
}

export function assetTag (kind: Kind, libraries: KnownLibraries): Tag {
  const read = (attrs: Attributes): TagOptions => readTag(kind, attrs, libraries)

  return {
    description: `Declares ${kind} for the page, from any template. With \`render\`, it is where they print.`,
    attributes: { ...COMMON_ATTRIBUTES, ...OWN_ATTRIBUTES[kind] },
    children: ITEM_TAGS,
    flags: ['render', 'once', 'repeat', 'defer', 'async'],
    compile (c, node) {
      const literal = literalBag(plainAttributes(node))
      const contents = node.body.children.map(constantContent)
      const isConstant = literal !== undefined && contents.every(content => content !== undefined)
      if (!isConstant) return simpleTag(c, node, read, runTag)

      const options = c.attempt(node, () => read(literal))
      if (options !== undefined) compileConstant(c, node, options, contents)
    }
  }
}

function readTag (kind: Kind, attrs: Attributes, libraries: KnownLibraries): TagOptions {
  const address = kind === 'scripts' ? 'src' : 'href'
  const block = libraries.verified(readBlockOptions(kind, attrs))

  const own = attrs.without('render', BLOCK_ATTRIBUTES)
  const hasFile = Attributes.list(own).some(({ key }) => key === address)

  if (hasFile) {
    readName(own, address, 'Give it a URL, or put the tag in an `if`.')
  } else if (Attributes.list(own).length > 0) {
    const fix = `Put it on the element in the block, or name a file with \`${address}\`.`
    refuseOthers(kind, own, ['render', address, ...BLOCK_ATTRIBUTES], fix)
  }

  return { block, isPlaceholder: readFlag(attrs, 'render'), files: hasFile ? [fileItem(kind, own)] : [] }
}

/** Undefined if something in it is computed. */
function constantContent (node: Node): Content | undefined {
  if (!isHelper(node) || node.tag !== itemTag) return textOf(node)?.value

  const attrs = literalBag(plainAttributes(node))
  const text = staticText(node.body)
  return attrs === undefined || text === undefined ? undefined : new Item(node.name, attrs, text)
}

/** A block in which nothing is computed is made once, here. */
function compileConstant (c: TemplateCompiler, node: HelperNode, options: TagOptions, contents: Content[]): void {
  const location = c.source.location(node, node.name)
  const block = new AssetBlock(options.block, itemsOf([...options.files, ...contents]), location, true)

  const asksForSomething = block.items.length > 0 || block.options.needs.length > 0
  if (asksForSomething) c.line(`render.declare(${c.constant(block)});`)

  if (!options.isPlaceholder) return
  c.write(`${c.constant(placeholder)}(render, ${c.constant(location)}, ${c.constant(options.block)})`)
}

function runTag (render: Render, location: TagLocation, options: TagOptions, body: Body): string {
  const block = new PendingBlock(options.block, options.files, location)
  render.part.declarePending(block)
  block.text = body()

  return options.isPlaceholder ? placeholder(render, location, options.block) : ''
}

function runItem (render: Render, location: TagLocation, attrs: Attributes, body: Body): string {
  return render.mark(new ItemMarker(location, render.chain, attrs, body()))
}

function placeholder (render: Render, location: TagLocation, options: BlockOptions): string {
  return render.mark(new PlaceholderMarker(location, render.chain, options.placeholder))
}
