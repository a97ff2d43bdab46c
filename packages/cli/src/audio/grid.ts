import type { Excerpt } from './excerpt.js';
import { binsOf, type Frames, nearestPowerOfTwo } from './powers.js';

/** A spectrogram at the size of its picture. A cell keeps the greatest power in it, so that no click or tone is lost. */
export class Grid {
  readonly frames: Frames;
  /** A column after another, each from 0 Hz up. */
  private readonly cells: Float64Array;
  private readonly framesPerColumn: number;
  /** For each row, its first and last bin. */
  private readonly firstBins: Int32Array;
  private readonly lastBins: Int32Array;

  constructor(
    { wav, length }: Excerpt,
    readonly columns: number,
    readonly rows: number,
    readonly maxFrequency: number,
    given?: number,
  ) {
    const { sampleRate } = wav.header;
    // The less of the band that is shown, the finer the bins must be.
    const usual = Math.min(2 ** 18, nearestPowerOfTwo(Math.max(sampleRate / 24, (128 * sampleRate) / maxFrequency)));
    const nFft = given ?? Math.min(usual, Math.max(Math.min(length, 16), nearestPowerOfTwo(length / 8)));
    this.framesPerColumn = Math.ceil(length / columns / (nFft / 4));
    const count = columns * this.framesPerColumn;
    this.frames = {
      nFft,
      window: 'hann',
      count,
      startOf: (frame) => Math.round((frame + 0.5) * (length / count) - nFft / 2),
    };

    const binsPerRow = (maxFrequency * nFft) / sampleRate / rows;
    const nearest = (row: number): number => Math.min(binsOf(nFft) - 1, Math.round(row * binsPerRow));
    // A row takes the bins whose centres lie in it, or else the nearest one.
    this.firstBins = Int32Array.from({ length: rows }, (_, row) =>
      Math.min(nearest(row + 0.5), Math.ceil(row * binsPerRow)),
    );
    this.lastBins = Int32Array.from({ length: rows }, (_, row) =>
      Math.min(binsOf(nFft) - 1, Math.max(nearest(row + 0.5), Math.floor((row + 1) * binsPerRow))),
    );
    this.cells = new Float64Array(columns * rows);
  }

  add(power: Float64Array, frame: number): void {
    const { cells, rows, firstBins, lastBins } = this;
    const base = Math.floor(frame / this.framesPerColumn) * rows;
    for (let row = 0; row < rows; row++) {
      let most = cells[base + row];
      for (let bin = firstBins[row]; bin <= lastBins[row]; bin++) most = Math.max(most, power[bin]);
      cells[base + row] = most;
    }
  }

  /** In decibels. */
  levelAt(column: number, row: number): number {
    return 10 * Math.log10(this.cells[column * this.rows + row]);
  }

  loudestLevel(): number {
    return 10 * Math.log10(this.cells.reduce((most, power) => Math.max(most, power)));
  }
}
