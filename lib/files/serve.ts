// Answers the requests below the assets prefix.
import type { FastifyReply, FastifyRequest } from 'fastify'
import { CLIENT_FOLDER } from './client/build.js'
import type { AssetFile } from './file.js'
import type { PublicFiles } from './public-files.js'
import { sendFile } from './send.js'
import { isHash, isPublicPath, parseHashedPath, type Version } from './urls.js'

const IMMUTABLE = 'public, max-age=31536000, immutable'
/** A CDN repeats these to pages of another origin, whose modules, fonts and integrity checks need them. */
const CROSS_ORIGIN = { 'access-control-allow-origin': '*', 'cross-origin-resource-policy': 'cross-origin' }

/** Sibling Fastify contexts may share a prefix, so there can be several `fileSets`. */
export async function serveAsset (fileSets: readonly PublicFiles[], request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const path = (request.params as Record<string, string>)['*']!.normalize()
  if (isPublicPath(path)) {
    for (const files of fileSets) if (await serveFrom(files, path, request, reply)) return reply
  }
  // In a rolling deploy the next try may reach a process that has the file.
  return reply.code(404).header('cache-control', 'no-store').type('text/plain; charset=utf-8').send('Not Found')
}

async function serveFrom (files: PublicFiles, path: string, request: FastifyRequest, reply: FastifyReply): Promise<boolean> {
  const { store, outDir, options } = files
  const send = async (file: AssetFile | undefined, caching: string): Promise<boolean> =>
    file !== undefined && sendFile(request, reply, file, { ...options.baseUrl !== undefined && CROSS_ORIGIN, 'cache-control': caching })
  const sendVersion = async (version: Version | undefined): Promise<boolean> =>
    version !== undefined && (await send(store.find(version), IMMUTABLE) || send(await outDir?.find(version), IMMUTABLE))

  files.refresh()
  if (!files.production && path.startsWith(`${CLIENT_FOLDER}/`)) await files.client.publish()
  const hash = /^[^?]*\?(?:[^&]*&)*?v=([^&]*)/.exec(request.url)?.[1]
  if (hash !== undefined && isHash(hash) && await sendVersion({ path, hash })) return true
  if (await sendVersion(parseHashedPath(path))) return true
  // Where hashes stand in the path, `?v=2` is the app's own.
  if (hash !== undefined && (store.urls.inQuery || isHash(hash))) return false
  return send(store.requested(path, files.themeOf(request)), options.themes === undefined ? 'no-cache' : 'private, no-cache')
}
