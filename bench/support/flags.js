// The command line that the benchmarks share.
//
//   --quick      fewer rounds, for a rough figure
//   --no-rivals  leaves out Marko, Svelte, Eta and Kita
//   --profile    shows where our side spends its time, and compares nothing
import { parseArgs } from 'node:util'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: 'boolean' }, 'no-rivals': { type: 'boolean' }, profile: { type: 'boolean' } }
})

export const flags = { quick: values.quick, rivals: !values['no-rivals'], profile: values.profile }

/** The flags as they were given, to pass on to another process. */
export const flagArguments = Object.keys(values).map(name => `--${name}`)

/** The arguments that are not flags. */
export const chosen = positionals

/** Options for `measure`. */
export const effort = flags.quick ? { rounds: 11, warmUpSeconds: 0.5 } : { rounds: 41, warmUpSeconds: 1 }
