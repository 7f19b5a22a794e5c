// docs/translation.md, with i18next.
import { setTimeout } from 'node:timers/promises'
import t from 'tap'
import { browserTest } from '../support/browser.js'
import { filesOf } from '../support/docs.js'
import { appOf, follow, visitApp } from './support.js'

const PAGES = {
  en: ['Hello, Ann', '3 reviews', 'There is a problem', 'Comment', 'Send'],
  de: ['Hallo, Ann', '3 Bewertungen', 'Es gibt ein Problem', 'Kommentar', 'Senden']
}
const OTHER_VIEWS = {
  'views/late.njk': '<x-late id="{{ id }}" />',
  'views/components/late.njk': '{% from "macros.njk" import submit %}<x-reviews product-id="{{ id }}" />{{ submit() }}',
  'views/cached-macro.njk': '{% from "macros.njk" import submit %}<cache lang="{{ lang }}">{{ submit() }}</cache>',
  'views/no-key.njk': '<cache>{{ t("Send") }}</cache>'
}

/** Waits that differ, so that requests end in another order than they began. */
const pause = id => setTimeout(id * 7 % 20)

let queries = 0
const db = {
  async countReviews (id) {
    queries++
    await pause(id)
    return id === 1 ? 1 : 3
  }
}

function extend (app) {
  app.tagHelpers.component('late', { load: ({ id }) => pause(id + 1) })
  app.get('/:view/:id', (request, reply) => reply.viewAsync(request.params.view, { id: Number(request.params.id) }))
}

const files = { ...filesOf('docs/translation.md'), ...OTHER_VIEWS }
const app = await appOf(t, files, { packages: ['zod', 'i18next'], db, extend })

const get = (url, language) => app.inject({ url, headers: { 'accept-language': language } })
const textsIn = ({ body }) => [...body.matchAll(/<(?:h1|h2|label|button)\b[^>]*>(.*?)</g)].map(match => match[1])
const languages = Array.from({ length: 40 }, (_, index) => index % 3 === 0 ? 'de' : 'en')

t.test('requests that overlap keep their languages, and share a cached part for each', async t => {
  for (const round of ['misses', 'hits']) {
    const pages = await Promise.all(languages.map(language => get('/', language)))
    t.same(pages.map(textsIn), languages.map(language => PAGES[language]), round)
    t.equal(queries, 2)
  }
})

t.test('so do async components, and the macros that they import', async t => {
  const pages = await Promise.all(languages.map((language, index) => get(`/late/${index + 2}`, language)))
  t.same(pages.map(textsIn), languages.map(language => [PAGES[language][1], PAGES[language].at(-1)]))
  t.same(textsIn(await get('/late/1', 'de')), ['Eine Bewertung', 'Senden'])
  t.same(textsIn(await get('/late/1', 'en')), ['One review', 'Send'])
})

t.test('a cached part has the right language or fails', async t => {
  for (const language of ['de', 'en', 'de']) {
    t.same(textsIn(await get('/cached-macro/0', language)), [PAGES[language].at(-1)])
    t.equal((await get('/no-key/0', language)).json().code, 'FST_TH_CACHE_INPUT')
  }
})

t.test('the choice of language', async t => {
  for (const [header, language] of Object.entries({ 'de-AT,en;q=0.5': 'de', fr: 'en', '*': 'en', '"><': 'en' })) {
    const response = await get('/', header)
    t.same(textsIn(response), PAGES[language], header)
    t.match(response.body, `<html lang="${language}">`)
    t.match(response.headers.vary, 'Accept-Language')
  }
})

t.test('an email', async t => {
  t.equal(await app.view('mail', { user: { lang: 'de', name: 'A & B' } }), '<p>Hallo, A &amp; B</p>\n')
})

browserTest(t, 'the messages of a form', async (t, browser) => {
  const { page } = await visitApp(t, browser, app, { locale: 'de-DE' })
  const summary = async () => (await page.innerText('.th-summary')).split(/\n+/)

  await page.getByText('Senden').click()
  t.same(await summary(), ['Es gibt ein Problem', 'Kommentar fehlt'], 'from the browser')

  await page.getByLabel('Kommentar').fill('Gut')
  await page.getByText('Senden').evaluate(button => { button.formNoValidate = true })
  await follow(page.getByText('Senden'))
  t.same(await summary(), ['Es gibt ein Problem', 'Schreiben Sie etwas mehr'], 'from the server')
})
