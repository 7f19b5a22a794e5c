// A real nginx in front of a test's server, with its defaults for buffering.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { freePort } from './port.js'

const MISSING = 'No nginx was found. Install it (on Debian: apt-get install nginx).'
const program = [...process.env.PATH.split(delimiter), '/usr/sbin'].map(folder => join(folder, 'nginx')).find(existsSync)

/** The options of a test that needs nginx. Without one it is skipped, or fails under CI=true. */
export const NEEDS_NGINX = { skip: program === undefined && process.env.CI !== 'true' && MISSING }

/** Gives the origin of a proxy for `upstream` that ends with the test. */
export async function behindNginx (t, upstream) {
  if (program === undefined) throw new Error(MISSING)

  const folder = mkdtempSync(join(tmpdir(), 'tag-helpers-nginx-'))
  const port = await freePort()
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(name => `${name}_temp_path ${folder}/${name};`)

  writeFileSync(join(folder, 'nginx.conf'), `
    daemon off;
    master_process off;
    pid ${folder}/pid;
    error_log stderr notice;
    events {}
    http {
      access_log off;
      gzip on;
      ${temporary.join('\n')}
      server {
        listen 127.0.0.1:${port};
        location / { proxy_pass ${upstream}; }
      }
    }`)

  const nginx = spawn(program, ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: ['ignore', 'ignore', 'pipe'] })
  t.teardown(async () => {
    if (nginx.kill('SIGKILL')) await once(nginx, 'exit')
    rmSync(folder, { recursive: true, force: true })
  })

  // It names its event method once it listens.
  let said = ''
  for await (const chunk of nginx.stderr.iterator({ destroyOnReturn: false })) {
    said += chunk
    if (!said.includes('event method')) continue

    nginx.stderr.resume()
    return `http://127.0.0.1:${port}`
  }
  throw new Error(`nginx did not start: ${said}`)
}
