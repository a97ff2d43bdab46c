import { FFTError } from '@omnifft/core';
import { type Arithmetic, invalid, type Port } from '@omnifft/core/backend';
import { TEXTURE_FORMATS, type TextureFormat, type TextureLayout } from '../shader/textures.js';

/** The `GPUTextureUsage` that an input and an output need. */
const TEXTURE_USAGE = {
  input: { name: 'TEXTURE_BINDING', flag: 0x4 },
  output: { name: 'STORAGE_BINDING', flag: 0x8 },
};
const PRECISIONS: readonly Arithmetic['kind'][] = ['f32', 'f16', 'f16x2'];
const CHANNEL_COUNTS = [3, 4];

/** A texture or a view that has been checked against a port. */
export interface TextureOperand {
  readonly texture: GPUTexture | GPUTextureView;
  readonly layout: TextureLayout;
}

/** What a port asks of a texture. */
export interface TexturePort extends Port {
  readonly name: string;
  readonly side: keyof typeof TEXTURE_USAGE;
  readonly precision: Arithmetic['kind'];
}

/** Checks a `GPUTexture`, a `GPUTextureView` or `{ view, format }`. Undefined if the operand is none of those. */
export function textureFor(port: TexturePort, operand: unknown): TextureOperand | undefined {
  if (isTexture(operand)) return { texture: operand, layout: layoutOfTexture(port, operand) };
  if (isView(operand)) return { texture: operand, layout: layoutOfView(port) };
  if (typeof operand !== 'object' || operand === null || !('view' in operand)) return undefined;
  const { view, format } = operand as { view: unknown; format?: unknown };
  if (!isView(view)) throw invalid(`${port.name}.view`, 'a GPUTextureView', view);
  return { texture: view, layout: layoutOfView(port, format) };
}

/** What to bind: a view as it is, or the first mip level of a texture. */
export function viewOf({ texture }: TextureOperand): GPUTextureView {
  return isTexture(texture) ? texture.createView({ mipLevelCount: 1 }) : texture;
}

function layoutOfTexture(port: TexturePort, texture: GPUTexture): TextureLayout {
  const { name, side } = port;
  const { width, height, dimension, depthOrArrayLayers, sampleCount, usage } = texture;
  const shape = shapeOf(port);
  const format = checkFormat(port, texture.format);
  if (dimension !== '2d') throw invalid(`the dimension of ${name}`, "'2d'", dimension);
  if (depthOrArrayLayers !== 1) throw invalid(`the layers of ${name}`, '1 (pass a view of one)', depthOrArrayLayers);
  if (sampleCount !== 1) throw invalid(`the sampleCount of ${name}`, '1', sampleCount);
  if (!(usage & TEXTURE_USAGE[side].flag))
    throw invalid(`the usage of ${name}`, `one with GPUTextureUsage.${TEXTURE_USAGE[side].name}`, usage);

  const fits = (...lengths: number[]): boolean => lengths.filter((length) => length > 1).join() === shape.join();
  const hasChannels = TEXTURE_FORMATS[format] === 'channels';
  if (!hasChannels && fits(height, width)) return { format, width, height };
  for (const count of hasChannels ? CHANNEL_COUNTS : []) {
    const areLast = !fits(count, height, width);
    if (!areLast || fits(height, width, count)) return { format, width, height, channels: { count, areLast } };
  }
  const area = `${height}, ${width}`;
  const holds = hasChannels ? `[c, ${area}] or [${area}, c], for 3 or 4 channels c` : `[${area}]`;
  const found = `${name} is an ${format} texture ${width} wide and ${height} high, which holds the shape ${holds}`;
  throw new FFTError('INVALID_ARGUMENT', `${found}; the plan's ${name} has the shape [${shape.join(', ')}]`);
}

/** WebGPU tells nothing of a view, so its size is taken to be the plan's, and its format too where that is plain. */
function layoutOfView(port: TexturePort, given?: unknown): TextureLayout {
  const { name, side, buffer } = port;
  const shape = shapeOf(port);
  const isBatch = shape.length > 2 && buffer.components === 1;
  if (isBatch && side === 'output' && given === undefined) {
    const reason = 'a shader must name the format that it stores, and a view does not tell it';
    throw new FFTError('INVALID_ARGUMENT', `pass ${name} as { view, format } or as a GPUTexture: ${reason}`);
  }
  // All the formats with channels are loaded alike.
  const format = checkFormat(
    port,
    given ?? (isBatch ? 'rgba32float' : buffer.components === 2 ? 'rg32float' : 'r32float'),
  );
  const hasChannels = TEXTURE_FORMATS[format] === 'channels';
  if (!hasChannels && shape.length <= 2) return { format, width: shape.at(-1) ?? 1, height: shape.at(-2) ?? 1 };
  const areLast = !CHANNEL_COUNTS.includes(shape[0]);
  const [count, height, width] = areLast ? [shape[2], ...shape] : shape;
  if (hasChannels && shape.length === 3 && CHANNEL_COUNTS.includes(count))
    return { format, width, height, channels: { count, areLast } };
  const wanted = hasChannels ? '[c, height, width] or [height, width, c], with 3 or 4 channels c,' : '[height, width]';
  throw invalid(`the shape of the plan's ${name}`, `${wanted} for a view of ${format}`, shape);
}

/** The port's shape, without its axes of length 1. Fails if the port can take no texture. */
function shapeOf({ name, precision, region: { offset, terms }, buffer }: TexturePort): number[] {
  if (!PRECISIONS.includes(precision)) {
    const wanted = PRECISIONS.map((each) => `'${each}'`).join(', ');
    throw new FFTError('INVALID_ARGUMENT', `${name} is a texture, which needs one of the precisions ${wanted}`);
  }
  const spans = [...terms.map(({ loop, stride }) => loop.extent * stride), 1];
  if (offset !== 0 || spans[0] !== buffer.length || terms.some(({ stride }, at) => stride !== spans[at + 1]))
    throw new FFTError('INVALID_ARGUMENT', `${name} is a texture, so the plan can have no strides or offset for it`);
  return terms.map(({ loop }) => loop.extent);
}

function checkFormat({ name, buffer }: TexturePort, format: unknown): TextureFormat {
  const isComplex = buffer.components === 2;
  const formats = (Object.keys(TEXTURE_FORMATS) as TextureFormat[]).filter(
    (each) => (TEXTURE_FORMATS[each] === 'complex') === isComplex,
  );
  const found = formats.find((each) => each === format);
  if (found) return found;
  const wanted = `${formats.map((each) => `'${each}'`).join(' or ')}, for ${isComplex ? 'complex' : 'real'} values`;
  throw invalid(`the format of ${name}`, wanted, format);
}

function isTexture(value: unknown): value is GPUTexture {
  return typeof (value as GPUTexture | undefined)?.createView === 'function';
}

/** A view has no member to know it by, and Node has no global for its class. */
function isView(value: unknown): value is GPUTextureView {
  return (value as object | undefined)?.constructor?.name === 'GPUTextureView';
}
