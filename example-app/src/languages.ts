// The language is the first part of the URL. English text is its own key.
import type { FastifyRequest } from 'fastify'
import { french } from './french.js'

export const LANGUAGES = ['en', 'fr']

/** Reads the URL and not `params.lang`, which a 404 page lacks. */
export function languageOf (request?: FastifyRequest): string {
  return LANGUAGES.find(language => language === request?.url.split(/[/?]/)[1]) ?? 'en'
}

export function inLanguage (language: string | undefined, text: string): string {
  return (language === 'fr' && french.get(text)) || text
}

export function translate (text: string, request?: FastifyRequest): string {
  return inLanguage(languageOf(request), text)
}
