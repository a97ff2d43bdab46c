import type { Texture } from './gpu-js.js';

/** A map that owns its textures: a texture is deleted when it is replaced or dropped. */
export class TextureMap<Key> {
  private readonly textures = new Map<Key, Texture>();

  get(key: Key): Texture | undefined {
    return this.textures.get(key);
  }

  set(key: Key, texture: Texture): void {
    this.drop(key);
    this.textures.set(key, texture);
  }

  drop(key: Key): void {
    this.textures.get(key)?.delete();
    this.textures.delete(key);
  }

  clear(): void {
    for (const key of this.textures.keys()) this.drop(key);
  }
}
