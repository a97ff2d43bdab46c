import { range } from '@omnifft/core/internal';
import type { Body } from './body.js';
import { activeLanes, isPacked, type Lanes, type Placement, type Run } from './layout.js';
import type { Address, Instruction, Part } from './program.js';

/** Gives the address of the scalar at an offset, with the guards and the gathered position of the given lane. */
export type Locator = (scalarOffset: number, lane: number) => Address;

interface Move {
  readonly at: Address;
  readonly vector: number;
  readonly part: Part;
}

/**
 * Makes the instructions that load and store runs. When each lane has a run of n values, the runs fill n vectors in
 * memory order, lane after lane. Those vectors are loaded or stored whole if the runs adjoin, and otherwise a lane at a
 * time. Rounds of shuffles convert between that order and one vector for each value of the run. This one scheme covers
 * plain loads, interleaving, transposes, gathers and scatters. Where a vector has several segments, the shuffles stay
 * inside each segment, and the loads and stores put each value in the right segment.
 */
export class Mover {
  /** The shuffles that pick the even lanes, and the odd lanes, of two vectors. */
  private readonly unzips: readonly number[][];
  /** The shuffles that interleave the lower halves, and the upper halves, of two vectors. */
  private readonly zips: readonly number[][];

  constructor(
    private readonly lanes: Lanes,
    private readonly body: Body,
  ) {
    const { count, segment } = lanes;
    /** `pick` chooses from a segment of each input, laid end to end. */
    const bySegment = (pick: (lane: number) => number): number[] =>
      range(count).map((lane) => {
        const picked = pick(lane % segment);
        return lane - (lane % segment) + (picked < segment ? picked : picked - segment + count);
      });
    this.unzips = [0, 1].map((odd) => bySegment((lane) => 2 * lane + odd));
    this.zips = [0, segment / 2].map((start) => bySegment((lane) => start + (lane >> 1) + (lane % 2) * segment));
  }

  /** Loads a run, and returns one vector for each of its values. */
  load(run: Run, placement: Placement, locate: Locator): Instruction[] {
    const { body } = this;
    if (placement.laneStride === 0 && !placement.divergent) return [body.transfer('splat', locate(run.offset, 0))];
    const loaded: Instruction[] = [];
    this.movesOf(run, placement, locate).forEach(({ at, vector, part }) => {
      loaded[vector] = body.transfer('load', at, part, loaded[vector]);
    });

    const half = run.scalars.length / 2;
    let vectors = run.scalars.map((_, vector) => loaded[vector] ?? loaded[0]);
    for (let round = 1; round <= half; round *= 2) {
      vectors = vectors.map((_, at, old) =>
        body.shuffle(old[2 * (at % half)], old[2 * (at % half) + 1], this.unzips[at < half ? 0 : 1]),
      );
    }
    return this.inLaneOrder(vectors, run, placement);
  }

  store(values: Instruction[], run: Run, placement: Placement, locate: Locator): void {
    const { body } = this;
    const half = values.length / 2;
    let vectors = this.inLaneOrder(values, run, placement);
    for (let round = 1; round <= half; round *= 2) {
      vectors = vectors.map((_, at, old) => body.shuffle(old[at >> 1], old[(at >> 1) + half], this.zips[at % 2]));
    }
    this.movesOf(run, placement, locate).forEach(({ at, vector, part }) => {
      body.transfer('store', at, part, vectors[vector]);
    });
  }

  private movesOf(run: Run, placement: Placement, locate: Locator): Move[] {
    const size = run.scalars.length;
    const { laneStride } = placement;
    const { count, segment } = this.lanes;
    if (isPacked(placement, size, this.lanes)) {
      const start = run.offset + Math.min(0, laneStride * (count - 1));
      const width = size === 1 ? count : segment;
      return range((size * count) / width).map((piece) => ({
        at: locate(start + piece * width, 0),
        vector: piece % size,
        part: { size: width, position: Math.floor(piece / size) },
      }));
    }
    const perSegment = segment / size;
    return range(activeLanes(this.lanes)).map((lane) => ({
      at: locate(run.offset + lane * laneStride, lane),
      vector: Math.floor((lane % segment) / perSegment),
      part: { size, position: Math.floor(lane / segment) * perSegment + (lane % perSegment) },
    }));
  }

  private inLaneOrder(values: Instruction[], run: Run, placement: Placement): Instruction[] {
    if (placement.laneStride > 0 || !isPacked(placement, run.scalars.length, this.lanes)) return values;
    const reversed = range(this.lanes.count).reverse();
    return values.map((value) => this.body.shuffle(value, value, reversed));
  }
}
