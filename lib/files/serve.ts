// Answers the requests below the assets prefix.
import type { FastifyReply, FastifyRequest } from 'fastify'
import { IMMUTABLE } from './caching.js'
import { CLIENT_FOLDER } from './client/find.js'
import type { AssetFile } from './file.js'
import type { PublicFiles } from './public-files.js'
import { isHash, isPublicPath, parseHashedPath, type Version } from './urls.js'

const VERSION_IN_QUERY = /^[^?]*\?(?:[^&]*&)*?v=([^&]*)/

/** A CDN repeats these to pages of another origin, whose modules, fonts and integrity checks need them. */
const CROSS_ORIGIN = {
  'access-control-allow-origin': '*',
  'cross-origin-resource-policy': 'cross-origin'
}

/** Sibling Fastify contexts may share a prefix, so there can be several `fileSets`. */
export async function serveAsset (
  fileSets: readonly PublicFiles[],
  request: FastifyRequest,
  reply: FastifyReply
): Promise<FastifyReply> {
  const params = request.params as { '*': string }
  const path = params['*'].normalize()

  if (isPublicPath(path)) {
    for (const files of fileSets) {
      if (await serveFrom(files, path, reply)) return reply
    }
  }

  // In a rolling deploy the next try may reach a process that has the file.
  return reply
    .code(404)
    .header('cache-control', 'no-store')
    .type('text/plain; charset=utf-8')
    .send('Not Found')
}

/** False, with the reply untouched, if these files do not have what was asked for. */
async function serveFrom (files: PublicFiles, path: string, reply: FastifyReply): Promise<boolean> {
  files.refreshStore()
  if (await serveKnown(files, path, reply)) return true
  if (files.production || !path.startsWith(`${CLIENT_FOLDER}/`)) return false

  // The page may have come from an earlier process, and this one has yet to build.
  await files.client.publish()
  return serveKnown(files, path, reply)
}

async function serveKnown (files: PublicFiles, path: string, reply: FastifyReply): Promise<boolean> {
  const { store, options } = files
  const { request } = reply

  const hash = VERSION_IN_QUERY.exec(request.url)?.[1]
  const hasHash = hash !== undefined && isHash(hash)
  if (hasHash && await sendVersion(files, { path, hash }, reply)) return true

  const version = parseHashedPath(path)
  if (version !== undefined && await sendVersion(files, version, reply)) return true

  // Where hashes stand in the path, `?v=2` is the app's own, and asks for no version of ours.
  const wantsVersion = hasHash || (hash !== undefined && store.urls.inQuery)
  if (wantsVersion) return false

  const file = store.requested(path, files.themeOf(request))
  const caching = options.themes === undefined ? 'no-cache' : 'private, no-cache'
  return send(files, file, caching, reply)
}

/** From this build, or else from an earlier one. */
async function sendVersion (files: PublicFiles, version: Version, reply: FastifyReply): Promise<boolean> {
  if (await send(files, files.store.find(version), IMMUTABLE, reply)) return true

  const earlier = await files.outDir?.find(version)
  return send(files, earlier, IMMUTABLE, reply)
}

async function send (
  { options }: PublicFiles,
  file: AssetFile | undefined,
  caching: string,
  reply: FastifyReply
): Promise<boolean> {
  if (file === undefined) return false

  const crossOrigin = options.baseUrl === undefined ? undefined : CROSS_ORIGIN

  // Loaded on first use, since its table of types would add a tenth to the start of each process.
  const { sendFile } = await import('./send.js')
  return sendFile(reply, file, { ...crossOrigin, 'cache-control': caching })
}
