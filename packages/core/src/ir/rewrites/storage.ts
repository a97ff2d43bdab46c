import type { LogicalBuffer, PlanIR, Stage, Tile } from '../nodes.js';
import { isDense, scalarsIn } from '../region.js';
import { loadsIn, storesIn } from '../traverse.js';

/** Where the buffers of a plan are kept. A slot is one allocation, which several buffers may use in turn. */
export interface Storage {
  /**
   * The slot of each buffer. Slots are numbered through the inputs, the outputs and then the scratch. A temporary or
   * local that no stage uses has no slot.
   */
  readonly slotOf: ReadonlyMap<LogicalBuffer, number>;
  /** The size of each scratch slot, in scalars. */
  readonly scratch: readonly number[];
  /** True if the inputs are last read before any output's slot is written, so that the two may be the same memory. */
  readonly runsInPlace: boolean;
}

interface Lifetime {
  readonly first: number;
  readonly last: number;
}

/**
 * Assigns the buffers of a plan to slots of memory, so that a backend knows what to allocate. Buffers that are never
 * live together share a slot, and an output with no gaps serves as scratch until its own first write. A tile's locals
 * get room for one iteration. `sizeOf` gives the scalars that a temporary or local needs, for a backend that pads them.
 */
export function assignStorage(plan: PlanIR, sizeOf: (buffer: LogicalBuffer) => number = scalarsIn): Storage {
  const ports = [...plan.inputs, ...plan.outputs];
  const slotOf = new Map(ports.map(({ buffer }, slot) => [buffer, slot]));
  const scratch: number[] = [];

  /** `busyFrom` holds the first stage at which each available slot is taken. Latest lifetimes are placed first. */
  const place = (
    buffers: readonly LogicalBuffer[],
    lifetimes: Map<LogicalBuffer, Lifetime>,
    busyFrom: Map<number, number>,
  ): void => {
    const living = [...lifetimes]
      .filter(([buffer]) => buffers.includes(buffer))
      .sort(([, a], [, b]) => b.last - a.last);
    for (const [buffer, { first, last }] of living) {
      const size = sizeOf(buffer);
      const fits = (slot: number): boolean => slot >= ports.length || size <= scalarsIn(ports[slot].buffer);
      const slot =
        [...busyFrom].find(([free, from]) => last < from && fits(free))?.[0] ?? ports.length + scratch.length;
      if (slot >= ports.length) scratch[slot - ports.length] = Math.max(size, scratch[slot - ports.length] ?? 0);
      slotOf.set(buffer, slot);
      busyFrom.set(slot, first);
    }
  };

  const lifetimes = lifetimesOf(plan.stages);
  const firstUse = (buffer: LogicalBuffer): number => lifetimes.get(buffer)?.first ?? 0;
  const lendable = plan.outputs.filter(isDense);
  place(plan.temporaries, lifetimes, new Map(lendable.map((port) => [ports.indexOf(port), firstUse(port.buffer)])));

  // Tiles at one depth run one after another, so they share the slots of their locals.
  for (
    let tiles = tilesAmong(plan.stages);
    tiles.length > 0;
    tiles = tilesAmong(tiles.flatMap(({ stages }) => stages))
  ) {
    const start = scratch.length;
    for (const tile of tiles) {
      const shared = scratch.slice(start).map((_, at): [number, number] => [ports.length + start + at, Infinity]);
      place(tile.locals, lifetimesOf(tile.stages), new Map(shared));
    }
  }

  const lastRead = Math.max(...plan.inputs.map(({ buffer }) => lifetimes.get(buffer)?.last ?? 0));
  const inOutputs = [...slotOf].filter(([, slot]) => slot >= plan.inputs.length && slot < ports.length);
  return { slotOf, scratch, runsInPlace: inOutputs.every(([buffer]) => firstUse(buffer) > lastRead) };
}

function tilesAmong(stages: readonly Stage[]): Tile[] {
  return stages.filter((stage) => stage.kind === 'tile');
}

function lifetimesOf(stages: readonly Stage[]): Map<LogicalBuffer, Lifetime> {
  const lifetimes = new Map<LogicalBuffer, Lifetime>();
  for (const [position, stage] of stages.entries()) {
    for (const { buffer } of [...loadsIn(stage), ...storesIn(stage)]) {
      lifetimes.set(buffer, { first: lifetimes.get(buffer)?.first ?? position, last: position });
    }
  }
  return lifetimes;
}
