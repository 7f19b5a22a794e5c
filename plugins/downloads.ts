// The downloads plugin: `reply.file` and `reply.csv`.
import type { FastifyPluginAsync, FastifyReply } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { sendCsv, sendFile, withdraw } from '../lib/downloads/reply.js'
import type { CsvOptions, FileContent, FileOptions } from '../lib/downloads/types.js'

export type { CsvColumn, CsvOptions, FileContent, FileOptions } from '../lib/downloads/types.js'

declare module 'fastify' {
  interface FastifyReply {
    /** Sends bytes, text or a stream as a file. */
    file (content: FileContent, options?: FileOptions): FastifyReply
    /** Streams rows, each an object or a list, as a CSV file. */
    csv: <Row extends object>(rows: Iterable<Row> | AsyncIterable<Row>, options?: CsvOptions<Row>) => FastifyReply
  }
}

const downloads: FastifyPluginAsync = async app => {
  app.decorateReply('file', function (this: FastifyReply, content, options) {
    return sendFile(this, content, options)
  })

  app.decorateReply('csv', function (this: FastifyReply, rows, options) {
    return sendCsv(this, rows, options)
  })

  app.addHook('onError', (_request, reply, _error, done) => {
    withdraw(reply)
    done()
  })
}

/** Adds `reply.file` and `reply.csv`. It needs no other plugin. */
export default fastifyPlugin(downloads, { name: 'fastify-tag-helpers/downloads', fastify: '5.x' })
