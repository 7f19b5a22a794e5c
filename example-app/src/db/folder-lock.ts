// Keeps a data folder for one process. PGlite has no lock of its own, and two writers would ruin its files.
import { mkdirSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

export class FolderInUse extends Error {
  constructor (folder: string, pid: number) {
    super([
      `Process ${pid} is using the data in ${folder}.`,
      'Stop it, or set DATA_DIR to another folder.',
      `If that process is no help desk, delete ${lockFile(folder, pid)}.`
    ].join('\n'))
  }
}

const lockFile = (folder: string, pid: number): string => join(folder, `${pid}.lock`)

/** A file with our own pid may be left from before a restart, so only this tells what we hold. */
const held = new Set<string>()

/** Gives the function that unlocks. The lock of a process that has died does not count. */
export function lockFolder (path: string): () => void {
  mkdirSync(path, { recursive: true })
  const folder = realpathSync(path)
  if (held.has(folder)) throw new FolderInUse(folder, process.pid)

  function unlock (): void {
    held.delete(folder)
    rmSync(lockFile(folder, process.pid), { force: true })
  }

  // Each writes its file before it looks for others, so of two that start together at least one sees the other.
  writeFileSync(lockFile(folder, process.pid), '')
  held.add(folder)

  for (const pid of otherHolders(folder)) {
    if (isRunning(pid)) {
      unlock()
      throw new FolderInUse(folder, pid)
    }
    rmSync(lockFile(folder, pid), { force: true })
  }
  return unlock
}

function otherHolders (folder: string): number[] {
  return readdirSync(folder)
    .filter(name => /^\d+\.lock$/.test(name))
    .map(name => parseInt(name))
    .filter(pid => pid !== process.pid)
}

function isRunning (pid: number): boolean {
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}
