// The steps of docs/tutorial.md, in order and as they are written. With `--pictures`, it takes that page's pictures anew.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { folderWith } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { PROJECT } from '../support/docs.js'
import { copyPackage, Reader } from './reader.js'
import { follow, styleOf, visit } from './support.js'

t.setTimeout(180_000)

const TITLES = ['Emma', 'Frankenstein', 'The Time Machine']

async function takePicture (page, name) {
  if (!process.argv.includes('--pictures')) return
  await page.screenshot({ path: join(PROJECT, `docs/images/tutorial-${name}.png`), fullPage: true })
}

async function addBook (page, fields) {
  for (const [label, value] of Object.entries(fields)) await page.getByLabel(label).fill(value)
  await page.getByRole('button', { name: 'Add' }).click()
}

browserTest(t, 'docs/tutorial.md', async (t, browser) => {
  const clone = join(folderWith(t), 'clone')
  copyPackage(clone)
  const reader = new Reader(t, 'docs/tutorial.md', clone)

  const open = t => visit(t, browser, reader.origin, { viewport: { width: 640, height: 300 } })

  await t.test('a page', async t => {
    await reader.follow('1. Install')
    await reader.follow('2. A page')
    const { page, problems } = await open(t)
    t.same(await page.locator('#books p').allTextContents(), TITLES)
    t.equal(await styleOf(page.locator('body'), 'maxWidth'), '576px')
    t.same(problems, [])
  })

  await t.test('a partial', async t => {
    await reader.follow('3. A partial with its own script and style')
    const { page, problems } = await open(t)
    await page.getByLabel('Filter').fill('time')
    t.same(await page.locator('#books p:visible').allTextContents(), ['The Time Machine'])
    t.match(await page.locator('head style').textContent(), '.filter')
    t.match(await page.locator('#books ~ script:not([src])').textContent(), 'item.hidden')
    t.same(problems, [])
  })

  await t.test('a component', async t => {
    await reader.follow('4. A component')
    const { page, problems } = await open(t)
    await page.getByRole('slider').first().fill('300')
    t.same(await page.locator('output').allTextContents(), ['180 pages left', '270 pages left', '120 pages left'])
    t.equal(await page.locator('link[href*=book], script[src*=book]').count(), 2)
    await takePicture(page, 'books')

    await page.getByLabel('Filter').fill('shelley')
    t.same(await page.locator('h2:visible').allTextContents(), ['Frankenstein'])
    t.same(problems, [])
  })

  await t.test('a form', async t => {
    await reader.follow('5. A form')
    await reader.waitFor('/add')
    const { page } = await open(t)
    const messages = () => page.locator('.th-summary li').allTextContents()
    await follow(page.getByText('Add a book'))

    await addBook(page, { Title: 'Emma', 'Number of pages': '0' })
    t.same(await messages(), ['Author is required', 'Number of pages must be 1 or more'])
    await takePicture(page, 'form')

    await addBook(page, { Author: 'Jane Austen', 'Number of pages': '250' })
    await page.getByRole('link', { name: 'already' }).waitFor()
    t.same(await messages(), ['That book is on your list already'])

    await addBook(page, { Title: 'Persuasion' })
    await page.getByText('250 pages left').waitFor()
    t.same(await page.locator('h2').allTextContents(), [...TITLES, 'Persuasion'])
  })

  await t.test('the check', t => reader.follow('6. Check the views', t))

  await t.test('production', async t => {
    await reader.stopServer()
    await reader.follow('7. Build for production')
    t.notOk(existsSync(join(reader.folder, 'node_modules/typescript')))

    const { page, problems } = await open(t)
    await page.getByText('480 pages left').waitFor()
    const script = await fetch(await page.locator('script[src*=book]').evaluate(({ src }) => src))
    t.match(script.headers.get('cache-control'), 'immutable')
    t.notMatch(await script.text(), 'showPagesLeft')
    t.equal((await fetch(`${reader.origin}/_devtools`)).status, 404)

    await page.goto(`${reader.origin}/add`)
    await addBook(page, { Title: 'Dracula', Author: 'Bram Stoker', 'Number of pages': '418' })
    await page.getByText('418 pages left').waitFor()
    t.same(problems, [])
  })

  t.same(reader.unread, [])
})
