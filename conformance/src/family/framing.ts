// The definition of a signal's frames, for the groups whose transforms start from them.

import type { ShortTimeSpec } from '@omnifft/core';
import { product } from '../definition.js';
import type { CaseContext } from '../harness/case-context.js';
import { geometryOf } from '../harness/geometry.js';
import { mapLines } from '../oracle/oracle.js';
import { multiplyElements, type WideArray, wideZeros } from '../oracle/wide-array.js';

export type Framed = Required<Pick<ShortTimeSpec, 'shape' | 'nFft' | 'hop' | 'center'>> &
  Pick<ShortTimeSpec, 'frameLength' | 'padMode' | 'padEnd' | 'complex'>;

export function realNoise(context: CaseContext, length: number): Float64Array {
  return context.sample({ input: geometryOf({ shape: [length], real: true }) });
}

/** A random positive window. Its values have few enough bits that sums of their squares are exact in a double. */
export function randomWindow(context: CaseContext, length: number): Float64Array {
  return realNoise(context, length).map((value, scalar) => (scalar % 2 === 0 ? 1 + Math.round(256 * value) / 1024 : 0));
}

export class Frames {
  readonly rows: number;
  readonly length: number;
  readonly frameLength: number;
  /** The frames of one row. */
  readonly count: number;
  readonly bins: number;
  private readonly lead: number;

  constructor(private readonly framed: Framed) {
    const { shape, nFft, frameLength = nFft, hop, center, padEnd, complex } = framed;
    this.rows = product(shape.slice(0, -1));
    this.length = shape[shape.length - 1];
    this.frameLength = frameLength;
    this.lead = center ? frameLength >> 1 : 0;
    this.bins = complex ? nFft : (nFft >> 1) + 1;
    const padded = this.length + 2 * this.lead;
    let end = Math.max(0, frameLength - padded);
    while (padEnd && (padded + end - frameLength) % hop !== 0) end++;
    this.count = 1 + Math.floor((padded + end - frameLength) / hop);
  }

  /**
   * Visits each position of each frame that holds a sample of the signal. `framedIndex` counts `nFft` positions for a
   * frame. The padding is skipped, unless `padMode` repeats samples in it.
   */
  forEachSample(padMode: Framed['padMode'], visit: (framedIndex: number, sample: number, tap: number) => void): void {
    const { rows, length, frameLength, count, lead, framed } = this;
    for (let frame = 0; frame < rows * count; frame++) {
      for (let tap = 0; tap < frameLength; tap++) {
        let time = (frame % count) * framed.hop + tap - lead;
        if (time >= length + lead) continue;
        if (padMode === 'edge' || (padMode === 'reflect' && length === 1))
          time = Math.min(Math.max(time, 0), length - 1);
        while (padMode === 'reflect' && (time < 0 || time >= length)) time = time < 0 ? -time : 2 * (length - 1) - time;
        if (time >= 0 && time < length)
          visit(frame * framed.nFft + tap, Math.floor(frame / count) * length + time, tap);
      }
    }
  }

  spectra(context: CaseContext, samples: WideArray, window: WideArray): WideArray {
    const { nFft, padMode } = this.framed;
    const pieces = wideZeros(this.rows * this.count * nFft);
    this.forEachSample(padMode, (framedIndex, sample, tap) =>
      multiplyElements(pieces, framedIndex, samples, sample, window, tap),
    );
    return mapLines(pieces, [this.rows * this.count, nFft], 1, this.bins, (line) => context.oracle.forward(line));
  }
}
