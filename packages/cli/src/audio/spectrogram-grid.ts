import type { Excerpt } from './excerpt.js';
import { type Frames, nearestPowerOfTwo, widthOf } from './powers.js';

/**
 * A spectrogram with one cell for each pixel of its picture. Several frames and bins may fall in a cell, which keeps
 * the greatest of their powers, because a mean would hide a short click or a narrow tone.
 */
export class SpectrogramGrid {
  /** The frames to transform. Each column gets the same number, and they overlap by at least 3/4. */
  readonly frames: Frames;
  /** The powers, stored column by column, with each column running from 0 Hz up. */
  private readonly cells: Float64Array;
  private readonly framesPerColumn: number;
  /** Row r shows the bins from `firstBins[r]` to `lastBins[r]`, inclusive. */
  private readonly firstBins: Int32Array;
  private readonly lastBins: Int32Array;

  constructor(
    { wav, length }: Excerpt,
    readonly columns: number,
    readonly rows: number,
    readonly maxFrequency: number,
    requestedNFft?: number,
    melBands?: number,
  ) {
    const { sampleRate } = wav.header;
    // A frame usually lasts about 40 ms. It is longer when a narrow band is shown, so that about 128 bins fall in the
    // band.
    const defaultNFft = Math.min(
      2 ** 18,
      nearestPowerOfTwo(Math.max(sampleRate / 24, (128 * sampleRate) / maxFrequency)),
    );
    const nFft = requestedNFft ?? Math.min(defaultNFft, Math.max(Math.min(length, 16), nearestPowerOfTwo(length / 8)));
    this.framesPerColumn = Math.ceil(length / columns / (nFft / 4));
    const count = columns * this.framesPerColumn;
    this.frames = {
      nFft,
      window: 'hann',
      count,
      mel: melBands === undefined ? undefined : { count: melBands, maxFrequency },
      startOf: (frame) => Math.round((frame + 0.5) * (length / count) - nFft / 2),
    };

    // Mel bands stand in for bins. The first is centred one step above 0 Hz, and the last one step below the top.
    const [steps, first] = melBands === undefined ? [(maxFrequency * nFft) / sampleRate, 0] : [melBands + 1, 1];
    const binAt = (row: number): number => row * (steps / rows) - first;
    const clamped = (bin: number): number => Math.max(0, Math.min(widthOf(this.frames) - 1, bin));
    const nearest = (row: number): number => Math.round(binAt(row + 0.5));
    // A row takes the bins whose centres lie in it. If there are none, it takes the bin nearest to its own centre.
    this.firstBins = Int32Array.from({ length: rows }, (_, row) =>
      clamped(Math.min(nearest(row), Math.ceil(binAt(row)))),
    );
    this.lastBins = Int32Array.from({ length: rows }, (_, row) =>
      clamped(Math.max(nearest(row), Math.floor(binAt(row + 1)))),
    );
    this.cells = new Float64Array(columns * rows);
  }

  /** Merges one frame's power spectrum into the column that the frame belongs to. */
  add(power: Float64Array, frame: number): void {
    const { cells, rows, firstBins, lastBins } = this;
    const base = Math.floor(frame / this.framesPerColumn) * rows;
    for (let row = 0; row < rows; row++) {
      let most = cells[base + row];
      for (let bin = firstBins[row]; bin <= lastBins[row]; bin++) most = Math.max(most, power[bin]);
      cells[base + row] = most;
    }
  }

  /** The level of a cell in decibels of full scale. */
  levelAt(column: number, row: number): number {
    return 10 * Math.log10(this.cells[column * this.rows + row]);
  }

  loudestLevel(): number {
    return 10 * Math.log10(this.cells.reduce((most, power) => Math.max(most, power)));
  }
}
