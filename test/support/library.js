// The real browser libraries, for the pages of tests.
import { readFileSync } from 'node:fs'

/** The text of a file in node_modules. */
export const library = path => readFileSync(new URL(`../../node_modules/${path}`, import.meta.url), 'utf8')
