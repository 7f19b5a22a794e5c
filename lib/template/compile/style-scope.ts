// What tags know of the scoped sheet of the template that they stand in. `assets/declare/scoped/` does the work.
import type { NodeList } from '../parse/nodes.js'
import { Source, type TagLocation } from '../parse/source.js'
import type { Render } from '../render/render.js'

/** Gives elements the attributes by which scoped sheets reach them. */
export interface StyleScope {
  readonly names: readonly string[]
  /** As they are printed, each with a space before it. */
  readonly attributes: string
  /** What the templates of a helper are looked for from. */
  readonly origin: ScopedSource
  /** Writes them into the first element of a component's tree. False if only a render can tell which that is. */
  markFirstIn (tree: NodeList): boolean
  /** The same for text that was rendered. */
  markFirst (render: Render, location: TagLocation, text: string): string
  forHelper (render: Render, location: TagLocation): ScopedOutput
}

/** Tells the elements that one helper makes from those that only pass through it. */
export interface ScopedOutput {
  readonly scope: StyleScope
  /** Notes a text that has its marks already, such as the helper's body, and gives it back. */
  passing (text: string): string
  /** Notes the text of a component that the helper renders, and gives it with its first element marked. */
  component (text: string): string
  /** The helper's result with all other elements marked. */
  mark (text: string): string
}

/** A template as a helper renders it for a file with a scoped sheet. All that it extends or includes is one too. */
export class ScopedSource extends Source {
  constructor ({ name, text, path }: Source, readonly scope: StyleScope) {
    super(name, text, path)
  }
}

declare module '../parse/nodes.js' {
  interface HelperNode {
    styleScope?: StyleScope
  }
}
