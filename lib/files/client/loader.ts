// Builds the script that loads the assets of fragments.
import { Source } from '../../template/parse/source.js'
import { buildError, loadEsbuild } from '../esbuild.js'
import { heldFile, type AssetFile } from '../file.js'
import { browserCode } from './build.js'

export async function buildLoader (): Promise<AssetFile> {
  const { build } = await loadEsbuild()
  const { outputFiles } = await build({
    entryPoints: [browserCode('loader')], bundle: true, minify: true, format: 'iife', target: 'es2022', tsconfigRaw: {}, write: false, logLevel: 'silent'
  }).catch((error: unknown) => { throw buildError(error, file => new Source(file, '')) })
  return heldFile('_loader.js', outputFiles[0]!.text)
}
