import { FFTError } from '@omnifft/core';
import type { Context } from './context.js';
import type { Texture } from './gpu-js.js';
import { fetched, type Kernels, type Shader } from './kernels.js';

/** Scalars in one element. A real element is stored with a zero beside it. */
export type Components = 1 | 2;

const ZEROS: Shader = { body: 'return vec2(0.0);', textureCount: 0, uniformCount: 0 };
/** Shaders that convert a texture to elements of one or of two components, keeping the order of its scalars. */
const REGROUPED: Record<Components, Shader> = {
  1: {
    body: `float pair = floor(0.5 * position);
      vec2 both = ${fetched(0, 'pair')};
      return vec2(position == 2.0 * pair ? both.x : both.y, 0.0);`,
    textureCount: 1,
    uniformCount: 0,
  },
  2: {
    body: `return vec2(${fetched(0, '2.0 * position')}.x, ${fetched(0, '2.0 * position + 1.0')}.x);`,
    textureCount: 1,
    uniformCount: 0,
  },
};

/**
 * Makes, fills and reads pipeline textures. It transfers data with WebGL calls, because gpu.js's own transfers go
 * through nested arrays and keep a copy.
 */
export class Textures {
  readonly context: Context;
  readonly kernels: Kernels;
  /** Reads as zero at every position. It lives as long as the context. */
  readonly blank: Texture;
  readonly texelBytes: number;
  /** The channels in a texel. Two would do, but WebGL 1 has no float textures with two channels. */
  private readonly channels: 2 | 4;
  private readonly framebuffer: WebGLFramebuffer;

  constructor(context: Context, kernels: Kernels) {
    this.context = context;
    this.kernels = kernels;
    this.channels = context.gl2 ? 2 : 4;
    this.texelBytes = 4 * this.channels;
    this.framebuffer = context.gl.createFramebuffer();
    this.blank = context.checked(() => kernels.draw(ZEROS, 1, [], []));
  }

  /**
   * Throws unless test values pass through a texture and a shader unchanged. Some drivers report float32 and yet store
   * or sample fewer bits.
   */
  checkRoundTrip(): void {
    const sent = Float32Array.of(1 + 2 ** -23, 1 - 2 ** 24, 2 ** 100 / 3, 2 ** -100 / 3);
    const received = new Float32Array(sent.length);
    this.context.checked(() => {
      const pairs = this.upload(sent, 2);
      const singles = this.regroup(pairs, sent.length, 1);
      this.download(singles, 1, received);
      pairs.delete();
      singles.delete();
    });
    if (sent.every((value, at) => value === received[at])) return;
    throw new Error(`its textures do not keep float32: ${sent.join(', ')} came back as ${received.join(', ')}`);
  }

  upload(scalars: ArrayLike<number>, components: Components): Texture {
    const { gl, gl2 } = this.context;
    const { channels } = this;
    const length = Math.ceil(scalars.length / components);
    const texture = this.kernels.draw(ZEROS, length, [], []);
    const { 0: width, 1: height } = texture.size;
    const texels = new Float32Array(width * height * channels);
    if (components === channels) texels.set(scalars);
    else {
      for (let part = 0; part < components; part++) {
        for (let from = part, to = part; from < scalars.length; from += components, to += channels)
          texels[to] = scalars[from];
      }
    }
    gl.bindTexture(gl.TEXTURE_2D, texture.texture);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, width, height, gl2?.RG ?? gl.RGBA, gl.FLOAT, texels);
    return texture;
  }

  /** Fills `scalars` from the start of the texture, and blocks until it has been drawn. */
  download(texture: Texture, components: Components, scalars: Float32Array): void {
    const { gl } = this.context;
    const length = Math.ceil(scalars.length / components);
    const width = Math.min(length, texture.size[0]);
    const height = Math.ceil(length / width);
    // RGBA is the only format in which every context can read floats.
    const texels = new Float32Array(width * height * 4);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture.texture, 0);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.FLOAT, texels);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, null, 0);
    for (let part = 0; part < components; part++) {
      for (let from = part, to = part; to < scalars.length; from += 4, to += components) scalars[to] = texels[from];
    }
  }

  /** The same scalars in a new texture, as real elements if they were complex or the reverse. */
  regroup(texture: Texture, scalarCount: number, components: Components): Texture {
    const length = Math.ceil(scalarCount / components);
    const { maxTexels } = this.context;
    if (length <= maxTexels) return this.kernels.draw(REGROUPED[components], length, [texture], []);
    throw new FFTError('TOO_LARGE', `a buffer of ${length} values is used as real data; a texture holds ${maxTexels}`);
  }
}
