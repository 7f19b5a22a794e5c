// Tells which templates a file belongs with: those of the app, of the settings, or else of the folder that it is in.
import { basename, dirname, extname, join, resolve } from 'node:path'
import type { Views } from '../../app/views.js'
import { getOrMake } from '../../support/maps.js'
import { holds, isFolder, isInside } from '../../support/paths.js'
import { folderAbove, packageFolderOf } from '../folder-above.js'
import { standaloneViews } from '../standalone.js'
import { Workspace } from '../strict/workspace.js'
import type { Settings } from './settings.js'

const USUAL_ROOTS = ['views', 'templates']
const USUAL_ENDINGS = ['.njk', '.nunjucks', '.html']

export class Workspaces {
  /** The text of each file that the editor has open. */
  readonly texts = new Map<string, string>()
  readonly #ofApp: Workspace[]
  /** By their first root. */
  readonly #standalone = new Map<string, Workspace>()
  readonly #ofFile = new Map<string, Workspace>()

  constructor (private readonly settings: Settings, appViews: Views[]) {
    this.#ofApp = appViews.map(views => this.#open(views, true))
  }

  all (): Workspace[] {
    return [...this.#ofApp, ...this.#standalone.values()]
  }

  /** Undefined for a file that is no template. */
  of (path: string): Workspace | undefined {
    if (!this.#isTemplate(path)) return undefined
    return getOrMake(this.#ofFile, path, () => this.#appWorkspaceOf(path) ?? this.#standaloneOf(path))
  }

  /** Whether nothing says where the templates of this workspace are. */
  isGuessed (workspace: Workspace): boolean {
    return !workspace.project.knowsApp && workspace !== this.#standalone.get(this.settings.roots[0] ?? '')
  }

  #isTemplate (path: string): boolean {
    const ofApp = this.#ofApp.flatMap(({ project }) => project.engine.endings)
    return [...USUAL_ENDINGS, ...ofApp, `.${this.settings.ext ?? 'njk'}`].some(ending => path.endsWith(ending))
  }

  #appWorkspaceOf (path: string): Workspace | undefined {
    return this.#ofApp.find(({ project }) => project.roots().some(root => isInside(root, path)))
  }

  #standaloneOf (path: string): Workspace {
    const { roots, ext, components: dir, prefix } = this.settings
    const isInRoots = roots.some(root => isInside(root, path) || isInside(resolve(root, dir ?? '.'), path))
    const root = isInRoots ? roots : [this.#guessRoot(path)]

    return getOrMake(this.#standalone, root[0]!, () => {
      const viewExt = ext ?? extname(path).slice(1)
      return this.#open(standaloneViews({ root, viewExt, components: { dir, prefix } }), false)
    })
  }

  /** In the file's package: a folder with the usual name, or else one with components, or else the file's own. */
  #guessRoot (path: string): string {
    const { folder, components = 'components' } = this.settings
    const own = dirname(path)
    const top = packageFolderOf(path) ?? (holds(folder, path) ? folder : own)

    function find (test: (each: string) => boolean): string | undefined {
      return folderAbove(own, each => holds(top, each) && test(each))
    }
    return find(each => USUAL_ROOTS.includes(basename(each))) ?? find(each => isFolder(join(each, components))) ?? own
  }

  #open (views: Views, knowsApp: boolean): Workspace {
    const workspace = new Workspace(views, { knowsApp, project: this.settings.project })
    for (const [path, text] of this.texts) workspace.setText(path, text)
    return workspace
  }
}
