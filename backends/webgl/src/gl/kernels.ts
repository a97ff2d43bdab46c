import { FFTError } from '@omnifft/core';
import { MAX_TEXELS } from '../limits.js';
import type { Context } from './context.js';
import type { Kernel, Texture } from './gpu-js.js';
import { gridOf } from './grid.js';

/**
 * GLSL that returns the `vec2` at `position`. It reads its textures with `fetched`, sees its uniforms as the `vec4`s
 * `u0`, `u1` and so on, and may call the functions of the prelude.
 */
export interface Shader {
  readonly body: string;
  readonly textureCount: number;
  readonly uniformCount: number;
}

/**
 * GLSL that reads an element of one of a shader's textures. A position that is out of range reads some other element,
 * so the caller must discard that value.
 */
export function fetched(texture: number, position: string): string {
  return `fetchAt(t${texture}, s${texture}, ${position})`;
}

/**
 * The functions that shaders may call. They use no integers and no `/`, `%` or `mod`, which drivers get wrong even for
 * small whole numbers (https://github.com/gpujs/gpu.js/issues/470). Nor do they convert a `bool` to a number, which has
 * been miscompiled too (https://github.com/KhronosGroup/WebGL/pull/2009).
 */
export const PRELUDE = `
vec2 fetchAt(sampler2D data, vec2 texelSize, float position) {
  float rows = position * texelSize.x;
  float row = floor(rows);
  return texture2D(data, vec2(rows - row + 0.5 * texelSize.x, (row + 0.5) * texelSize.y)).xy;
}
vec2 times(vec2 a, vec2 b) {
  return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}
bool within(float index, float limit) {
  return index >= 0.0 && index < limit;
}
// Division on a GPU is inexact, so this multiplies by the reciprocal. That guess is out by at most one, and the
// remainder shows in which direction.
float quotient(float dividend, float divisor, float reciprocal) {
  float guess = floor(dividend * reciprocal);
  float rest = dividend - guess * divisor;
  return guess + (step(divisor, rest) + step(0.0, rest) - 1.0);
}
float longQuotient(float dividend, float divisor) {
  float whole = 0.0, bit = ${MAX_TEXELS / 2}.0;
  for (float place = 0.0; place < ${Math.log2(MAX_TEXELS)}.0; place++) {
    if (dividend >= bit * divisor) {
      dividend -= bit * divisor;
      whole += bit;
    }
    bit *= 0.5;
  }
  return whole;
}
`;

const numbered = (prefix: string, count: number): string[] => Array.from({ length: count }, (_, at) => prefix + at);

/**
 * A context's gpu.js kernels, one for each distinct shader. They are given to gpu.js as strings, because a minifier
 * would rewrite a JavaScript function into forms that gpu.js cannot translate.
 */
export class Kernels {
  private readonly context: Context;
  private readonly kernels = new Map<string, Kernel>();

  constructor(context: Context) {
    this.context = context;
  }

  has(shader: Shader): boolean {
    return this.kernels.has(shader.body);
  }

  /** A new texture of `length` elements, which the caller must delete. The first draw of a shader compiles it. */
  draw(shader: Shader, length: number, textures: readonly Texture[], uniforms: readonly Float32Array[]): Texture {
    const kernel = this.kernels.get(shader.body) ?? this.create(shader);
    const grid = gridOf(length);
    const texelSizes = textures.map(({ size }) => Float32Array.of(1 / size[0], 1 / size[1]));
    // Setting the output gives the kernel a new texture, so it never draws over an earlier result.
    kernel.setOutput(grid);
    const drawn = kernel(grid[0], ...textures, ...texelSizes, ...uniforms);
    this.kernels.set(shader.body, kernel);
    // The kernel's own reference is deleted, or else each kernel would keep its last result in memory.
    const result = drawn.clone();
    drawn.delete();
    return result;
  }

  private create({ body, textureCount, uniformCount }: Shader): Kernel {
    const [textures, texelSizes] = [numbered('t', textureCount), numbered('s', textureCount)];
    const uniforms = numbered('u', uniformCount);
    const names = [...textures, ...texelSizes, ...uniforms];
    const types = [
      ...textures.map(() => 'ArrayTexture(2)'),
      ...texelSizes.map(() => 'Array(2)'),
      ...uniforms.map(() => 'Array(4)'),
    ];
    const parameters = [
      'float position',
      // gpu.js passes a texture as three arguments.
      ...textures.map((name) => `sampler2D ${name}, ivec2 ${name}Size, ivec3 ${name}Dim`),
      ...texelSizes.map((name) => `vec2 ${name}`),
      ...uniforms.map((name) => `vec4 ${name}`),
    ];
    const prelude = this.context.gl2 ? PRELUDE.replace('texture2D', 'texture') : PRELUDE;
    const source = `function (${['width', ...names]}) {
      const position = width * this.thread.y + this.thread.x;
      return element(${['position', ...names]});
    }`;
    return this.context.gpu.createKernel(source, {
      nativeFunctions: [
        {
          name: 'element',
          source: `${prelude}vec2 element(${parameters.join(', ')}) {\n${body}\n}`,
          argumentTypes: ['Number', ...types],
          returnType: 'Array(2)',
        },
      ],
      argumentTypes: ['Float', ...types],
      returnType: 'Array(2)',
      output: gridOf(1),
      pipeline: true,
      precision: 'single',
      tactic: 'precision',
      dynamicOutput: true,
      dynamicArguments: true,
      // gpu.js resizes a kernel's canvas whenever its output changes, which would reallocate a drawing buffer that
      // nothing uses. A dummy canvas prevents that.
      canvas: {},
      onRequestFallback() {
        throw new FFTError('UNSUPPORTED', 'gpu.js would run a kernel on the CPU; use the wasm or js backend for that');
      },
    });
  }
}
