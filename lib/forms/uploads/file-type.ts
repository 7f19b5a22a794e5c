// Judges the type of an uploaded file: by its bytes where the type has a signature, else by what the client says.
import { open } from 'node:fs/promises'
import mime from 'mime'

const UNKNOWN = 'application/octet-stream'
/** Types that hold others, so that finding one says nothing against the name. */
const CONTAINERS = ['application/x-cfb', 'application/zip', 'application/xml']
/** The names that browsers use, where file-type has another. */
const ALIASES = new Map([['image/apng', 'image/png'], ['audio/x-wav', 'audio/wav'], ['audio/x-m4a', 'audio/mp4']])
const HEAD_BYTES = 1024

interface Claim {
  fileName: string
  type: string
}

/** The type of the file at `path`, or undefined if `accept` does not take it. */
export async function judgeType (
  path: string,
  claim: Claim,
  accept: readonly string[] = []
): Promise<string | undefined> {
  const { fileTypeFromFile, supportedMimeTypes } = await import('file-type')
  const hasSignature = (type: string): boolean => supportedMimeTypes.has(type) && !/^text\/|[/+]xml$/.test(type)

  // It reads into archives and tags, and throws for a broken one.
  const found = await fileTypeFromFile(path).catch(() => undefined)
  const name = claim.fileName.toLowerCase()
  const byName = mime.getType(name) ?? undefined
  const wanted = accept.map(each => each.toLowerCase())

  // Windows says that a CSV file is Excel's, so the ending counts first.
  const claims = [byName, claim.type].filter(type => type !== undefined)
  const claimed = claims.find(type => wanted.includes(type)) ?? byName ?? claim.type
  const detected = found && normal(found.mime)

  // Text may start like a signature by chance, as "BMW" starts like a bitmap.
  const isOther = detected !== undefined && !CONTAINERS.includes(detected) && await isBinary(path)
  const isByBytes = hasSignature(claimed) || claimed === UNKNOWN || isOther
  const type = isByBytes ? detected ?? UNKNOWN : claimed

  function fits (entry: string): boolean {
    if (entry.startsWith('.')) {
      const isTrueToName = !isByBytes || type === byName || entry === `.${found?.ext}`
      return name.endsWith(entry) && (isTrueToName || (byName === undefined && !isOther))
    }
    if (!entry.endsWith('/*')) return normal(entry) === type

    // Anything can be called an image, and an SVG can hold a script.
    const needsSignature = /^(?:image|audio|video)\//.test(entry)
    return entry === '*/*' || (type.startsWith(entry.slice(0, -1)) && (isByBytes || !needsSignature))
  }

  return wanted.length === 0 || wanted.some(fits) ? type : undefined
}

function normal (type: string): string {
  const bare = type.replace(/;.*/, '')
  return ALIASES.get(bare) ?? bare
}

async function isBinary (path: string): Promise<boolean> {
  const file = await open(path)
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0)
    const head = buffer.subarray(0, bytesRead)
    const isUtf16 = head[0] === 0xff && head[1] === 0xfe
    return !isUtf16 && (head.includes(0) || head.toString('latin1').startsWith('%PDF-'))
  } finally {
    await file.close()
  }
}

/** For a message: "PNG, JPG". */
export function describeTypes (accept: readonly string[]): string {
  const names = accept.map(entry => {
    if (entry.startsWith('.')) return entry.slice(1).toUpperCase()
    if (entry.endsWith('/*')) return entry.slice(0, -2)
    return mime.getExtension(entry)?.toUpperCase() ?? entry
  })
  return [...new Set(names)].join(', ')
}
