// Gives an engine the tags for assets, stacks and client code.
import type { Engine } from '../template/engine.js'
import { assetTag } from './declare/asset-tags.js'
import { installClient } from './declare/client-tag.js'
import { noteLayout } from './declare/layouts.js'
import { ifStackTag, pushTag, stackTag } from './declare/stack-tags.js'
import type { AssetSystem } from './system.js'

export function installAssets (engine: Engine, system: AssetSystem): void {
  system.attach(engine)
  engine.tags.addElement('scripts', assetTag('scripts', system))
  engine.tags.addElement('styles', assetTag('styles', system))
  engine.tags.addElement('push', pushTag)
  engine.tags.addElement('stack', stackTag)
  engine.tags.addElement('if-stack', ifStackTag)
  installClient(engine, system.files.client)
  engine.transforms.push(noteLayout)
}
