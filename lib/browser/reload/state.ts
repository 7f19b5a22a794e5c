// What the server tells the open pages. It is a state and no event, so a page that has missed one loses nothing.

export interface ChangedSheet {
  /** The URLs that it had before. */
  readonly earlier: readonly string[]
  readonly url: string
  readonly integrity: string
}

export interface State {
  /** The time of the last start, or of the last change that takes a reload. */
  readonly version: number
  readonly sheets: readonly ChangedSheet[]
}

/** A reply with this header is the error page, in place of a fragment. */
export const ERROR_HEADER = 'tag-helpers-error'
