// Builds the script that loads the assets of fragments.
import { Source } from '../../template/parse/source.js'
import { buildError, loadEsbuild } from '../esbuild.js'
import { heldFile, type AssetFile } from '../file.js'
import { browserCode } from './plugins.js'

export async function buildLoader (): Promise<AssetFile> {
  const { build } = await loadEsbuild()

  try {
    const { outputFiles } = await build({
      entryPoints: [browserCode('loader')],
      bundle: true,
      minify: true,
      format: 'iife',
      target: 'es2022',
      tsconfigRaw: {},
      write: false,
      logLevel: 'silent'
    })
    return heldFile('_loader.js', outputFiles[0]!.text)
  } catch (error) {
    throw buildError(error, file => new Source(file, ''))
  }
}
