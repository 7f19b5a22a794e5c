// Puts the styles of a component after those of the components that it uses, so that a wrapper can restyle them.
import { getOrMake } from '../../support/maps.js'
import type { Source } from '../../template/parse/source.js'
import { STYLES, type AssetBlock } from '../declare/declaration.js'

/** A component has one source for each scoped sheet that it is used under, so they are told by their paths. */
type Path = Source['path']

/** For the file of each component, the files of the components that are written in it. */
export const componentsUsedBy = new WeakMap<Source, () => Source[]>()

/** The same blocks, with those of each used component moved ahead of its user's. */
export function withUsedFirst (blocks: readonly AssetBlock[]): readonly AssetBlock[] {
  const byFile = stylesByComponent(blocks)
  if (byFile.size < 2) return blocks

  const ordered: AssetBlock[] = []
  const moved = new Set<AssetBlock>()
  const seen = new Set<Path>()

  function addUsedBy (source: Source): void {
    for (const used of componentsUsedBy.get(source)?.() ?? []) {
      if (seen.has(used.path)) continue
      seen.add(used.path)
      addUsedBy(used)

      for (const block of byFile.get(used.path) ?? []) {
        ordered.push(block)
        moved.add(block)
      }
    }
  }

  for (const block of blocks) {
    const source = componentOf(block)
    if (source !== undefined && !seen.has(source.path)) {
      seen.add(source.path)
      addUsedBy(source)
    }
    if (!moved.has(block)) ordered.push(block)
  }
  return ordered
}

/** Only the first block with a `once` key counts, so a later one must not move ahead of it. */
function stylesByComponent (blocks: readonly AssetBlock[]): Map<Path, AssetBlock[]> {
  const byFile = new Map<Path, AssetBlock[]>()
  const onceKeys = new Set<string | undefined>()

  for (const block of blocks) {
    const { once, placeholder } = block.options
    if (placeholder !== STYLES || onceKeys.has(once)) continue
    if (once !== undefined) onceKeys.add(once)

    const source = componentOf(block)
    if (source !== undefined) getOrMake(byFile, source.path, () => []).push(block)
  }
  return byFile
}

/** The component that declared a block of styles, if one did. */
function componentOf ({ options, location }: AssetBlock): Source | undefined {
  if (options.placeholder !== STYLES || location === undefined) return undefined
  return componentsUsedBy.has(location.source) ? location.source : undefined
}
