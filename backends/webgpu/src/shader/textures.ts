import type { Format } from '../arithmetic/dialect.js';
import { u32 } from '../arithmetic/literals.js';

/** The formats that a plan takes, and what one texel of each holds. */
export const TEXTURE_FORMATS = {
  r32float: 'real',
  rg32float: 'complex',
  rgba8unorm: 'channels',
  rgba16float: 'channels',
  rgba32float: 'channels',
} as const;
export type TextureFormat = keyof typeof TEXTURE_FORMATS;

/** How a packed array lies in a texture. */
export interface TextureLayout {
  readonly format: TextureFormat;
  readonly width: number;
  readonly height: number;
  /** Present if a texel holds one real value of each of several channels, which are the first or the last axis. */
  readonly channels?: { readonly count: number; readonly areLast: boolean };
}

/** The format of an input that is a texture, or of an output. Neither can be used the other way. */
export function textureFormat(layout: TextureLayout, isOutput: boolean): Format {
  const { format, width, height, channels } = layout;
  const isComplex = TEXTURE_FORMATS[format] === 'complex';
  const [area, count] = [u32(width * height), u32(channels?.count ?? 1)];
  const [pixel, channel] = channels?.areLast ? [`at / ${count}`, `at % ${count}`] : [`at % ${area}`, `at / ${area}`];
  const place = `let pixel = ${channels ? pixel : 'at'}; let place = vec2u(pixel % ${u32(width)}, pixel / ${u32(width)});`;
  const type = isComplex ? 'vec2f' : 'f32';

  // A channel is chosen with `select`, because Adreno's driver miscompiles a vector that is indexed at run time.
  const chosen = `let channel = ${channel}; let two = select(texel.xy, texel.zw, channel >= 2u); return select(two.x, two.y, channel % 2u == 1u);`;
  const loader = (name: string): string =>
    `fn ${name}Load(at: u32) -> ${type} { ${place} let texel = textureLoad(${name}, place, 0u); ${
      channels ? chosen : `return texel.${isComplex ? 'xy' : 'x'};`
    } }`;
  const texel = channels ? 'value' : `vec4f(value, ${isComplex ? '' : '0f, '}0f, 1f)`;
  const storer = (name: string): string =>
    `fn ${name}Store(at: u32, value: ${channels ? 'vec4f' : type}) { ${place} textureStore(${name}, place, ${texel}); }`;
  return {
    elementBytes: isComplex ? 8 : 4,
    type,
    declare: (name) =>
      isOutput
        ? `var ${name}: texture_storage_2d<${format}, write>;\n${storer(name)}`
        : `var ${name}: texture_2d<f32>;\n${loader(name)}`,
    storesTexels: channels !== undefined,
    load: (name, position) => `${name}Load(${position})`,
    store: (name, position, value) => `${name}Store(${position}, ${value});`,
  };
}
