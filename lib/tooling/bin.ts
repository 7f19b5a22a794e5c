#!/usr/bin/env node
// The `tag-helpers` command.
import { main } from './cli/main.js'

// A reader such as `head` may leave before all is written.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
})

process.exitCode = await main(process.argv.slice(2))
