// What the server and the script of a streamed page agree on.

/** A late part is a `<template>` that has the reply's token in this attribute. */
export const PART_ATTRIBUTE = 'data-th-part'

/** Tags of sheets that follow each other, and those of the page's sheets that they go between. */
export interface SheetGroup {
  sheets: string
  previous?: string | undefined
  next?: string | undefined
}

export interface PartAssets {
  sheets?: SheetGroup[]
  /** The scripts that run before those in the part's own markup. */
  head?: string
  body?: string
}

export interface PartData extends PartAssets {
  number: number
  /** That of its instances. */
  key: string
  pushes: string
}

/** The texts of the comments around a fallback. Minifiers keep a comment that starts with `!`. */
export function rangeNames (token: string, number: number | string): [start: string, end: string] {
  return [`!${token}:${number}`, `!/${token}:${number}`]
}
