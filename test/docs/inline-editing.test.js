// docs/inline-editing.md, with htmx.
import t from 'tap'
import { browserTest } from '../support/browser.js'
import { filesOf } from '../support/docs.js'
import { appOf, visitApp } from './support.js'

const notes = [{ id: 0, title: 'Tea' }, { id: 1, title: 'Milk' }]
const db = {
  notes: async () => notes,
  note: async id => notes[id],
  isTaken: async (title, id) => notes.some(note => note.title === title && note.id !== id),
  rename: async (id, title) => Object.assign(notes[id], { title })
}
const app = await appOf(t, filesOf('docs/inline-editing.md'), { packages: ['zod', 'htmx.org'], db })

browserTest(t, 'two titles are edited side by side', async (t, browser) => {
  const { page, problems } = await visitApp(t, browser, app)
  const forms = page.locator('form')

  for (const index of [0, 1]) {
    await page.getByText('Rename').first().click()
    await forms.nth(index).waitFor()
  }

  async function saveFirst (title) {
    await forms.first().getByLabel('Title').fill(title)
    await forms.first().getByText('Save').click()
  }

  await saveFirst('Milk')
  await forms.first().getByText('Another note has that title').waitFor()
  await saveFirst('<Green> tea')
  await page.locator('h2').waitFor()
  await page.getByText('Cancel').click()
  await forms.waitFor({ state: 'detached' })

  t.same(await page.locator('h2').allTextContents(), ['<Green> tea', 'Milk'])
  t.same(problems.filter(problem => !problem.includes('422')), [])
})
