// What the tags of this folder ask of the app and of the request that they declare for.
import type { FastifyReply } from 'fastify'
import type { Theme } from '../../files/store.js'
import type { BlockOptions, Declaration } from './declaration.js'

/** A script or style that a page gets. */
export interface ListedAsset {
  /** The file, as it was declared. Inline code has none. */
  url?: string
  /** The text of inline code. */
  code?: string
  priority: number
  at: 'head' | 'body'
  /** The element as it is printed. */
  html: string
}

export interface AssetList {
  scripts: ListedAsset[]
  styles: ListedAsset[]
}

export interface KnownLibraries {
  /** Gives `options` back, unless it needs a library that is not there. */
  verified (options: BlockOptions): BlockOptions
}

export interface RequestCollector {
  readonly system: KnownLibraries
  /** Undefined under `app.view()`. */
  readonly reply: FastifyReply | undefined
  readonly theme: Theme
  declare (declaration: Declaration): void
  /** Whether an earlier render, or code, pushed to this stack. */
  hasPushes (stack: string): boolean
  list (): AssetList
}

declare module '../../template/render/render.js' {
  interface RenderState {
    readonly collector: RequestCollector
  }
}
