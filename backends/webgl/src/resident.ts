import type { DeviceArray, HostArray } from '@omnifft/core/backend';
import type { Texture } from './gl/gpu-js.js';
import { Holdings } from './gl/holdings.js';
import type { Components, Textures } from './gl/textures.js';

/** A texture is never drawn twice, so this holds whichever was made for it last, in that maker's kind of element. */
export class TextureArray implements DeviceArray {
  readonly textures: Textures;
  /** In scalars. */
  readonly length: number;
  private readonly portComponents: Components;
  /** Absent while it is all zeros. */
  private contents?: { readonly texture: Texture; readonly components: Components };

  constructor(textures: Textures, length: number, components: Components) {
    this.textures = textures;
    this.length = length;
    this.portComponents = components;
  }

  async write(source: HostArray): Promise<void> {
    const { textures, portComponents } = this;
    const held = new Holdings<TextureArray>();
    try {
      textures.context.checked(() => held.set(this, textures.upload(source, portComponents)));
      this.replace(held.get(this) as Texture, portComponents);
    } finally {
      held.clear();
    }
  }

  async read(): Promise<Float32Array> {
    const { textures, contents } = this;
    textures.context.checkAlive();
    const scalars = new Float32Array(this.length);
    if (contents) textures.context.checked(() => textures.download(contents.texture, contents.components, scalars));
    return scalars;
  }

  /** Its present contents as elements of the given kind, for the caller to delete. */
  snapshot(components: Components): Texture {
    const { textures, contents } = this;
    if (!contents) return textures.blank.clone();
    if (contents.components === components) return contents.texture.clone();
    return textures.regroup(contents.texture, this.length, components);
  }

  /** Takes a reference of its own. */
  replace(texture: Texture, components: Components): void {
    const contents = { texture: texture.clone(), components };
    this.dispose();
    this.contents = contents;
  }

  dispose(): void {
    this.contents?.texture.delete();
    this.contents = undefined;
  }
}
