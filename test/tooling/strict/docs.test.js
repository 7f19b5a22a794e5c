// The examples of docs/typed-views.md.
import t from 'tap'
import { blocksOf, filesOf, projectWith } from '../../support/docs.js'
import { command } from '../support.js'
import { TSCONFIG } from './support.js'

const PAGE = 'docs/typed-views.md'

for (const { heading, code } of blocksOf(PAGE).filter(({ language }) => language === 'console')) {
  t.test(heading, async t => {
    const files = { 'tsconfig.json': TSCONFIG, 'src/db.ts': filesOf(PAGE)['src/db.ts'], ...filesOf(PAGE, heading) }
    const [, args, stdout] = /^\$ npx tag-helpers (.+)\n([^]*)$/.exec(code)
    t.strictSame(await command(projectWith(t, files).root, args.split(' ')), { status: 1, stdout, stderr: '' })
  })
}
