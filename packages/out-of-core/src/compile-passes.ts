import { FFTError } from '@omnifft/core';
import { asTooLarge, scalarBytes } from '@omnifft/core/backend';
import type { Chunking, ChunkPass, Decomposition, Problem } from '@omnifft/core/internal';
import { floorPowerOfTwo, isTooLarge, product, shortfallOf } from '@omnifft/core/internal';
import { Assignment, bytesHeld, type Compiling } from './assignment.js';
import { type ChunkDevice, isOnHost, isSynchronous, withoutHelpers } from './chunk-device.js';
import { partitionPass } from './partition.js';
import { PassRunner } from './pass-runner.js';

export interface ChunkingRequest extends Compiling {
  readonly problem: Problem;
  /** Decomposes the problem into passes. It comes from the problem's family. */
  readonly chunking: Chunking;
  readonly devices: readonly ChunkDevice[];
  /** Whether the arrays will be files. */
  readonly isOnDisk?: boolean;
  /** Why the problem could not be planned whole, if that was tried. */
  readonly refusal?: unknown;
}

/** A decomposition whose passes are compiled and ready to run. */
export interface CompiledPasses extends Decomposition {
  /** One runner for each pass. */
  readonly runners: readonly PassRunner[];
  /** The bytes that the programs of all the passes hold on each device. */
  readonly held: ReadonlyMap<ChunkDevice, number>;
}

/** A decomposition that has been shared out among the devices, but not yet compiled. */
interface Proposal extends Decomposition {
  readonly assignments: readonly Assignment[];
}

/** The number of chunks in flight on a device: while one is computed, another is uploaded and a third is read back. */
const CHUNKS_IN_FLIGHT = 3;
/** With this many chunks for each device, faster devices can take a larger share of the work. */
const CHUNKS_PER_DEVICE = 8;
/**
 * The preferred size in bytes of one array of a chunk. On a CPU a chunk should fit in the cache, but strided lines get
 * a larger chunk so that the copied runs are not too short. A bus or a disk does best with a few long transfers.
 */
const CACHE_CHUNK_BYTES = { contiguous: 2 ** 19, strided: 2 ** 21 };
const BUS_CHUNK_BYTES = { contiguous: 2 ** 24, strided: 2 ** 24 };
/** A chunk of more bytes than this is tried only after all the smaller sizes, for a line that fits in none of them. */
const LARGEST_PREFERRED_BYTES = 2 ** 25;
const SMALLEST_CHUNK_BYTES = 2 ** 8;

/**
 * Compiles the first proposal whose programs all fit in memory together. The proposals and their order do not depend on
 * `memoryLimit`, so the least memory that any of them needs is exactly the least limit that works.
 */
export async function compilePasses(request: ChunkingRequest): Promise<CompiledPasses> {
  const { problem, devices, refusal } = request;
  const fits = (held: Map<ChunkDevice, number>): boolean =>
    [...held].every(([chunkDevice, bytes]) => bytes < Infinity && bytes <= chunkDevice.settings.memoryLimit);
  const isWithin = async ({ assignments }: Proposal, allows: typeof fits): Promise<boolean> => {
    for (const assignment of assignments) {
      if (!allows(bytesHeld(assignments))) return false;
      await assignment.measureBytes(request);
    }
    return allows(bytesHeld(assignments));
  };

  let cause = refusal;
  for (const proposal of proposalsFor(request)) {
    if (!(await isWithin(proposal, fits))) continue;
    try {
      return await compileRunners(proposal, request);
    } catch (error) {
      // If the device has less free memory than it reported, smaller chunks may still fit.
      if (!isTooLarge(error)) throw error;
      cause = error;
    }
  }
  if (cause !== refusal) throw cause;

  // Nothing fits, so find the least limit that would have done.
  const whole = shortfallOf(refusal);
  let least = whole && whole.bytes <= whole.deviceLimit ? whole.bytes : Infinity;
  for (const proposal of [...proposalsFor(request)].reverse()) {
    const most = (held: Map<ChunkDevice, number>): number => Math.max(...held.values());
    if (await isWithin(proposal, (held) => most(held) < least)) least = most(bytesHeld(proposal.assignments));
  }
  throw tooLarge(problem, devices, least, refusal);
}

/**
 * The ways to cut the problem, the best first. Those that keep several chunks in flight on a device come before those
 * that keep one, and within each group the larger chunks, which need fewer passes, come first.
 */
function* proposalsFor({ problem, chunking, devices, isOnDisk }: ChunkingRequest): Generator<Proposal> {
  const scalarSize = scalarBytes(problem.arithmetic);
  const chosen = withoutHelpers(devices);
  const devicesFor = ({ place }: ChunkPass): readonly ChunkDevice[] => {
    const suited = (place === 'host' ? devices : chosen).filter((each) => isOnHost(each) === (place === 'host'));
    return place && suited.length > 0 ? suited : chosen;
  };
  // No array of a chunk needs more scalars than this, which allows for padding and for real data held as complex.
  const ample = 8 * Math.max(...[...problem.inputs, ...problem.outputs].map(({ shape }) => product(shape)));
  const largest = Math.min(ample * scalarSize, ...chosen.map(({ backend }) => backend.capabilities.maxArrayBytes));
  const sizes: number[] = [];
  for (let bytes = floorPowerOfTwo(largest); bytes >= Math.min(SMALLEST_CHUNK_BYTES, largest / 2); bytes /= 2)
    sizes.push(bytes);
  const ordered = [
    ...sizes.filter((bytes) => bytes <= LARGEST_PREFERRED_BYTES),
    ...sizes.filter((bytes) => bytes > LARGEST_PREFERRED_BYTES).reverse(),
  ];

  const seen = new Set<string>();
  for (const inFlight of chosen.every(isSynchronous) ? [1] : [CHUNKS_IN_FLIGHT, 1]) {
    for (const capacity of ordered.map((bytes) => bytes / scalarSize)) {
      const decomposition = chunking.decompose(problem, { capacity, devices: chosen.length, mayScatter: !isOnDisk });
      if (!decomposition) continue;
      const assignments = decomposition.passes.flatMap((pass) => {
        const sharing = devicesFor(pass);
        const { contiguous, strided } = isOnDisk || !sharing.every(isSynchronous) ? BUS_CHUNK_BYTES : CACHE_CHUNK_BYTES;
        const preferred = { contiguous: contiguous / scalarSize, strided: strided / scalarSize };
        const fewestChunks = sharing.length === 1 ? 1 : CHUNKS_PER_DEVICE * sharing.length;
        const partition = partitionPass(pass, { capacity, preferred, fewestChunks });
        const depth = Math.min(inFlight, Math.ceil(partition.chunks / sharing.length));
        return sharing.map(
          (chunkDevice) => new Assignment(chunkDevice, partition, isSynchronous(chunkDevice) ? 1 : depth),
        );
      });
      // Every capacity above the preferred size tends to give the same chunks, which need to be measured only once.
      const key = JSON.stringify(
        assignments.map(({ partition: { pass, inputs, output }, depth }) => [pass.purpose, inputs, output, depth]),
      );
      if (seen.has(key)) continue;
      seen.add(key);
      yield { ...decomposition, assignments };
    }
  }
}

async function compileRunners(
  { passes, scratch, constants, assignments }: Proposal,
  request: ChunkingRequest,
): Promise<CompiledPasses> {
  const runners: PassRunner[] = [];
  try {
    for (const pass of passes) {
      const own = assignments.filter(({ partition }) => partition.pass === pass);
      const runner = new PassRunner(own[0].partition);
      runners.push(runner);
      for (const assignment of own) runner.addPrograms(assignment, await assignment.compileAll(request));
    }
  } catch (error) {
    for (const runner of runners) runner.dispose();
    throw asTooLarge(error);
  }
  return { passes, scratch, constants, runners, held: bytesHeld(assignments) };
}

function tooLarge(problem: Problem, devices: readonly ChunkDevice[], least: number, cause: unknown): FFTError {
  const chosen = withoutHelpers(devices);
  const names = chosen.map(({ backend }) => backend.name).join(' and ');
  const limit = Math.min(...chosen.map(({ settings }) => settings.memoryLimit));
  const remedy =
    least < Infinity
      ? `the least memoryLimit that would do is ${least} bytes; received ${limit}`
      : `it cannot be cut into chunks that fit${cause instanceof Error ? `, and ${cause.message}` : ''}`;
  return new FFTError('TOO_LARGE', `${problem.summary} is too large for ${names}: ${remedy}`, { cause });
}
