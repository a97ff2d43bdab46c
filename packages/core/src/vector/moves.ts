import { activeLanes, isPacked, type Lanes, type Placement, type Run } from './layout.js';
import type { Instruction, Part, Place } from './program.js';

/** The address of a scalar, for a lane's guards and gathered position. */
export type Locator = (scalarOffset: number, lane: number) => Place;

interface Move {
  readonly at: Place;
  readonly vector: number;
  readonly part: Part;
}

/**
 * A run of n values over all lanes fills n vectors in memory order, lane after lane. These are the loads or stores
 * of those vectors: whole if the lanes' runs adjoin, and otherwise a lane at a time. With the shuffles below, this one
 * scheme gives plain loads, interleaving, transposes, gathers and scatters. Where a vector has several segments, each
 * does all this as a narrower machine would, and it is the loads and stores that carry values between them.
 */
function movesOf(run: Run, placement: Placement, lanes: Lanes, locate: Locator): Move[] {
  const size = run.scalars.length;
  const { laneStride } = placement;
  const { count, segment } = lanes;
  if (isPacked(placement, run, lanes)) {
    const start = run.offset + Math.min(0, laneStride * (count - 1));
    const width = size === 1 ? count : segment;
    return Array.from({ length: (size * count) / width }, (_, piece) => ({
      at: locate(start + piece * width, 0),
      vector: piece % size,
      part: { size: width, position: Math.floor(piece / size) },
    }));
  }
  const perSegment = segment / size;
  return Array.from({ length: activeLanes(lanes) }, (_, lane) => ({
    at: locate(run.offset + lane * laneStride, lane),
    vector: Math.floor((lane % segment) / perSegment),
    part: { size, position: Math.floor(lane / segment) * perSegment + (lane % perSegment) },
  }));
}

function shuffle(a: Instruction, b: Instruction, count: number, pick: (lane: number) => number): Instruction {
  return { op: 'shuffle', inputs: [a, b], lanes: Array.from({ length: count }, (_, lane) => pick(lane)) };
}

/** `pick` chooses from a segment of each input, laid end to end. */
function shuffleSegments(a: Instruction, b: Instruction, lanes: Lanes, pick: (lane: number) => number): Instruction {
  const { count, segment } = lanes;
  return shuffle(a, b, count, (lane) => {
    const picked = pick(lane % segment);
    return lane - (lane % segment) + (picked < segment ? picked : picked - segment + count);
  });
}

function inLaneOrder(values: Instruction[], run: Run, placement: Placement, lanes: Lanes): Instruction[] {
  if (placement.laneStride > 0 || !isPacked(placement, run, lanes)) return values;
  return values.map((value) => shuffle(value, value, lanes.count, (lane) => lanes.count - 1 - lane));
}

/** One vector for each value of the run. */
export function loadRun(run: Run, placement: Placement, lanes: Lanes, locate: Locator): Instruction[] {
  if (placement.laneStride === 0 && !placement.divergent)
    return [{ op: 'splat', inputs: [], at: locate(run.offset, 0) }];
  const loaded: Instruction[] = [];
  for (const { at, vector, part } of movesOf(run, placement, lanes, locate)) {
    loaded[vector] = { op: 'load', inputs: loaded[vector] ? [loaded[vector]] : [], at, part };
  }

  const size = run.scalars.length;
  let vectors = run.scalars.map((_, vector) => loaded[vector] ?? loaded[0]);
  for (let round = 1; round < size; round *= 2) {
    vectors = vectors.map((_, at, old) => {
      const [pair, odd] = [at % (size / 2), Number(at >= size / 2)];
      return shuffleSegments(old[2 * pair], old[2 * pair + 1], lanes, (lane) => 2 * lane + odd);
    });
  }
  return inLaneOrder(vectors, run, placement, lanes);
}

export function storeRun(
  values: Instruction[],
  run: Run,
  placement: Placement,
  lanes: Lanes,
  locate: Locator,
): Instruction[] {
  const { segment } = lanes;
  let vectors = inLaneOrder(values, run, placement, lanes);
  for (let round = 1; round < values.length; round *= 2) {
    vectors = vectors.map((_, at, old) => {
      const start = (at % 2) * (segment / 2);
      return shuffleSegments(
        old[at >> 1],
        old[(at >> 1) + old.length / 2],
        lanes,
        (lane) => start + (lane >> 1) + (lane % 2) * segment,
      );
    });
  }
  return movesOf(run, placement, lanes, locate).map(({ at, vector, part }) => ({
    op: 'store',
    inputs: [vectors[vector]],
    at,
    part,
  }));
}
