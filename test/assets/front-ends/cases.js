// What must hold with each front end. The cases run in order in one page, and `run` runs in the browser.
import { startSite } from './site.js'

const CASES = [
  {
    name: 'a first load',
    run: () => window.log.splice(0),
    gives: ['head', 'site', 'one', 'start one']
  },
  {
    name: 'Alpine knows the data of a client script on a first load',
    when: ({ alpine }) => alpine,
    run: () => window.visitor.texts('u'),
    gives: ['hel', 'lo']
  },
  {
    name: 'a component that is first seen in a fragment is styled and started',
    run: () => window.visitor.fragment('<x-chart n="1" />'),
    gives: ['chart', 'draw 1', 'chart 1']
  },
  {
    name: 'the next fragment runs no file again, and only adds sheets',
    run: async ({ fragment, sheets } = window.visitor) => [await fragment('<x-chart n="2" />'), await fragment('<p></p>'), sheets()],
    gives: [['draw 2', 'chart 2'], [], ['site', 'one', 'chart']]
  },
  {
    name: 'Alpine knows the data of a fragment, from a client script and from <scripts>',
    when: ({ alpine }) => alpine,
    async run ({ fragment, texts } = window.visitor) {
      await fragment('<x-late /><x-greeting name="inline" />')
      return texts('#box b')
    },
    gives: ['late', 'inline']
  },
  {
    name: 'pushes take the place of a stack\'s own content, and start',
    async run ({ fragment, texts } = window.visitor) {
      const log = await fragment('<p>a</p><push to="toasts"><x-toast>{{ "<Saved>" }}</x-toast></push>')
      return [log, texts('#toasts > *'), texts('#box')]
    },
    gives: [['toast <Saved>'], ['<Saved>'], ['a']]
  },
  {
    name: 'later pushes are added, those with `once` while the stack lacks them',
    async run ({ fragment, texts } = window.visitor) {
      const source = '<push to="toasts"><p>each</p></push><push to="toasts" once priority="1"><x-toast>once</x-toast></push>'
      await fragment(source)
      await fragment(source)
      return texts('#toasts > *')
    },
    gives: ['<Saved>', 'once', 'each', 'each']
  },
  {
    name: 'a block of JSON is there for the scripts, in its newest form',
    async run ({ fragment, texts } = window.visitor) {
      const source = n => `<p></p><scripts><script type="application/json" id="data">${n}</script><script>log.push(data.text)</script></scripts>`
      return [await fragment(source(1)), await fragment(source(2)), texts('#data')]
    },
    gives: [['1'], ['2'], ['2']]
  },
  {
    name: 'a visit brings the sheets of its page, and no others',
    run: async ({ visit, sheets, top } = window.visitor) => [await visit('two'), sheets(), top()],
    gives: [['end one'], ['site', 'two'], '2px']
  },
  {
    name: 'Alpine knows the data of a visited page',
    when: ({ alpine }) => alpine,
    run: () => window.visitor.texts('b'),
    gives: ['two']
  },
  {
    name: 'going back',
    when: ({ frontEnd }) => frontEnd !== 'swap',
    run: async ({ back, sheets, top } = window.visitor) => [(await back()).filter(entry => /one|site|head|unstyled/.test(entry)).sort(), sheets().slice(0, 2), top()],
    gives: [['one', 'start one'], ['site', 'one'], '1px']
  },
  {
    name: 'Alpine has made its rows once after going back',
    when: ({ alpine, frontEnd }) => alpine && frontEnd !== 'swap',
    run: () => window.visitor.texts('u'),
    gives: ['hel', 'lo']
  },
  {
    name: 'the same sheets in another order',
    async run ({ visit, sheets, top } = window.visitor) {
      return [await visit('one-two').then(top), await visit('two-one'), top(), sheets()]
    },
    gives: ['2px', [], '1px', ['site', 'two', 'one']]
  },
  {
    name: 'over four visits no tag piles up, no file runs again and nothing reloads',
    async run ({ visit, top } = window.visitor) {
      const log = []
      const sizes = []
      for (const name of ['two', 'one', 'two', 'one']) {
        log.push(...await visit(name))
        sizes.push(document.head.children.length)
      }
      return [log.filter(entry => !/^(?:start|end|toast) /.test(entry)), sizes[3] - sizes[1], top()]
    },
    gives: [['one', 'one'], 0, '1px']
  }
]

export function nameOf ({ frontEnd, alpine, nonce }) {
  return `${frontEnd}, ${alpine ? 'with' : 'without'} Alpine, ${nonce ? 'with' : 'without'} a nonce`
}

/** `page` may be Playwright's or Puppeteer's. */
export async function runCases (t, { page, problems }, setup) {
  const { start, requests } = await startSite(t, setup)
  await page.goto(`${await start()}/view/one`)

  for (const { name, when, run, gives } of CASES) {
    if (when?.(setup) === false) continue

    // A method has no `function` in its source.
    const source = String(run).replace(/^async run/, 'async function')
    t.strictSame(await page.evaluate(`(${source})()`), gives, name)
  }

  t.same(problems, [])
  t.equal(requests.filter(url => url.includes('/site-')).length, 2, 'the site\'s script and sheet were fetched once')
  t.equal(requests.some(url => url.includes('_turbo')), setup.frontEnd.startsWith('Turbo'), 'only Turbo fetches its part')
}
