import type { DeviceArray, HostArray } from '@omnifft/core/backend';
import type { Texture } from './gl/gpu-js.js';
import { TextureMap } from './gl/texture-map.js';
import type { Components, Textures } from './gl/textures.js';

/**
 * A resident buffer. No texture is drawn twice, so each write or run replaces the buffer's texture with a new one. That
 * texture has real or complex elements, whichever its writer used, and is regrouped if a reader wants the other kind.
 */
export class TextureArray implements DeviceArray {
  readonly textures: Textures;
  /** The number of scalars, counting a complex element as two. */
  readonly length: number;
  private readonly portComponents: Components;
  /** Undefined until the buffer is first written, which stands for all zeros. */
  private contents?: { readonly texture: Texture; readonly components: Components };

  constructor(textures: Textures, length: number, components: Components) {
    this.textures = textures;
    this.length = length;
    this.portComponents = components;
  }

  async write(source: HostArray): Promise<void> {
    const { textures, portComponents } = this;
    const live = new TextureMap<TextureArray>();
    try {
      textures.context.checked(() => live.set(this, textures.upload(source, portComponents)));
      this.replace(live.get(this) as Texture, portComponents);
    } finally {
      live.clear();
    }
  }

  async read(): Promise<Float32Array> {
    const { textures, contents } = this;
    textures.context.checkAlive();
    const scalars = new Float32Array(this.length);
    if (contents) textures.context.checked(() => textures.download(contents.texture, contents.components, scalars));
    return scalars;
  }

  /** A texture with the present contents, as elements of the given kind. The caller must delete it. */
  snapshot(components: Components): Texture {
    const { textures, contents } = this;
    if (!contents) return textures.blank.clone();
    if (contents.components === components) return contents.texture.clone();
    return textures.regroup(contents.texture, this.length, components);
  }

  /** Makes a texture the new contents. The buffer clones it, so the caller must still delete its own reference. */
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
