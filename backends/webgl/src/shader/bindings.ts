import { FFTError } from '@omnifft/core';
import type { Guard, Index, LogicalBuffer, Loop } from '@omnifft/core/backend';
import { rangeOf, strideOf } from '@omnifft/core/ir';
import { fetched } from '../gl/kernels.js';
import { MAX_TEXELS } from '../limits.js';
import type { ConstantTable } from './tables.js';

/** What a shader can read through a texture. */
export type Source = LogicalBuffer | ConstantTable;

/** Loops whose counters a shader holds in the `vec4`s `name0`, `name1` and so on. */
export interface Counters {
  readonly name: string;
  readonly loops: readonly Loop[];
}

export const LANES = 'xyzw';

/**
 * Splits items into groups of four, one for each `vec4`, and pads the last group with `filler`. Because of the padding,
 * all stages with up to four loops can share a shader, as can all with five to eight.
 */
export function inVectors<Item>(items: readonly Item[], filler: Item): Item[][] {
  return Array.from({ length: Math.max(1, Math.ceil(items.length / 4)) }, (_, vector) =>
    Array.from(LANES, (_, lane) => items[4 * vector + lane] ?? filler),
  );
}

/**
 * Collects the uniforms and textures of one draw. Each method binds a value and returns the GLSL that refers to it. No
 * size or stride then appears in a shader's text, so one compiled shader serves many plans.
 */
export class Bindings {
  readonly sources: Source[];
  readonly uniforms: Float32Array[] = [];
  private scalars = { uniform: 0, used: LANES.length };

  constructor(target: LogicalBuffer) {
    this.sources = [target];
  }

  vector(values: readonly number[]): string {
    return `u${this.uniforms.push(Float32Array.from(values)) - 1}`;
  }

  scalar(value: number): string {
    if (this.scalars.used === LANES.length)
      this.scalars = { uniform: this.uniforms.push(new Float32Array(4)) - 1, used: 0 };
    const { uniform } = this.scalars;
    const lane = this.scalars.used++;
    this.uniforms[uniform][lane] = value;
    return `u${uniform}.${LANES[lane]}`;
  }

  element(source: Source, position: string): string {
    // Texture 0 is always the target. A stage that also reads its target binds it a second time, so that a stage in
    // place has the same shader as one that is not.
    if (!this.sources.includes(source, 1)) this.sources.push(source);
    return fetched(this.sources.indexOf(source, 1), position);
  }

  index(index: Index, { name, loops }: Counters): string {
    checkExact(index);
    const strides = loops.map((loop) => strideOf(index, loop));
    const products = inVectors(strides, 0).map((four, at) => `dot(${name}${at}, ${this.vector(four)})`);
    return [this.scalar(index.offset), ...products].join(' + ');
  }

  conditions(guards: readonly Guard[], counters: Counters): string[] {
    return guards.map(({ index, limit }) => `within(${this.index(index, counters)}, ${this.scalar(limit)})`);
  }
}

/**
 * Refuses an index that float32 cannot compute exactly. A shader compiler may add the terms in any order, so every
 * partial sum must be in range, and not only the total.
 */
export function checkExact(index: Index): void {
  const [least, greatest] = rangeOf({ ...index, offset: 0 });
  const reach = Math.max(greatest + Math.max(index.offset, 0), -least - Math.min(index.offset, 0));
  if (reach < MAX_TEXELS) return;
  throw new FFTError(
    'TOO_LARGE',
    `the plan computes positions up to ${reach}; in WebGL they are exact below ${MAX_TEXELS}`,
  );
}
