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
 * scheme gives plain loads, interleaving, transposes, gathers and scatters.
 */
function movesOf(run: Run, placement: Placement, lanes: Lanes, locate: Locator): Move[] {
  const size = run.scalars.length;
  const { laneStride } = placement;
  if (isPacked(placement, run, lanes)) {
    const start = run.offset + Math.min(0, laneStride * (lanes.count - 1));
    const part = { size: lanes.count, position: 0 };
    return run.scalars.map((_, vector) => ({ at: locate(start + vector * lanes.count, 0), vector, part }));
  }
  const perVector = lanes.count / size;
  return Array.from({ length: activeLanes(lanes) }, (_, lane) => ({
    at: locate(run.offset + lane * laneStride, lane),
    vector: Math.floor(lane / perVector),
    part: { size, position: lane % perVector },
  }));
}

function shuffle(a: Instruction, b: Instruction, count: number, pick: (lane: number) => number): Instruction {
  return { op: 'shuffle', inputs: [a, b], lanes: Array.from({ length: count }, (_, lane) => pick(lane)) };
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
      return shuffle(old[2 * pair], old[2 * pair + 1], lanes.count, (lane) => 2 * lane + odd);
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
  const { count } = lanes;
  let vectors = inLaneOrder(values, run, placement, lanes);
  for (let round = 1; round < values.length; round *= 2) {
    vectors = vectors.map((_, at, old) => {
      const start = (at % 2) * (count / 2);
      return shuffle(
        old[at >> 1],
        old[(at >> 1) + old.length / 2],
        count,
        (lane) => start + (lane >> 1) + (lane % 2) * count,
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
