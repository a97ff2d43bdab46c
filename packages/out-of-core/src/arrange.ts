import { FFTError } from '@omnifft/core';
import type { Signal } from '@omnifft/core/backend';
import { scalarBytes, translated } from '@omnifft/core/backend';
import type { Chunking, ChunkPass, Decomposition, Problem } from '@omnifft/core/internal';
import { floorPowerOfTwo, isTooLarge, product, shortfallOf, type Verifier } from '@omnifft/core/internal';
import { Assignment, bytesHeld } from './assignment.js';
import { type ChunkDevice, isOnHost, isSynchronous, withoutHelpers } from './chunk-device.js';
import { cutOf } from './cut.js';
import { PassRunner } from './pass-runner.js';

export interface ChunkingRequest {
  readonly problem: Problem;
  /** Takes the problem apart. It is from the problem's family. */
  readonly chunking: Chunking;
  readonly devices: readonly ChunkDevice[];
  /** The arrays will be files. */
  readonly isOnDisk?: boolean;
  readonly signal?: Signal;
  /** Checks the program of each pass on each device. */
  readonly verifier?: Verifier;
  /** Why the problem could not be planned whole, if that was tried. */
  readonly refusal?: unknown;
}

export interface Arrangement extends Decomposition {
  /** One for each pass. */
  readonly runners: readonly PassRunner[];
  readonly held: ReadonlyMap<ChunkDevice, number>;
}

interface Proposal extends Decomposition {
  readonly assignments: readonly Assignment[];
}

/** While one chunk is computed, another goes to the device and a third comes back. */
const RING = 3;
/** With so many chunks for each device, shares can follow speeds. */
const CHUNKS_PER_DEVICE = 8;
/**
 * In bytes of one array. A CPU wants a chunk in its cache, though not at the price of short runs where the lines are
 * strided. A bus or a disk wants few long transfers.
 */
const FOR_A_CACHE = { contiguous: 2 ** 19, strided: 2 ** 21 };
const FOR_A_BUS = { contiguous: 2 ** 24, strided: 2 ** 24 };
/** A larger chunk is used only for a line that has no other way. */
const LARGEST_BY_CHOICE = 2 ** 25;
const SMALLEST = 2 ** 8;

/**
 * Takes the first way to cut the problem whose programs all fit together. The ways and their order do not depend on
 * the limit, so the least that any of them needs is exactly the least limit that works.
 */
export async function arrange(request: ChunkingRequest): Promise<Arrangement> {
  const { problem, devices, signal, refusal } = request;
  const fits = (held: Map<ChunkDevice, number>): boolean =>
    [...held].every(([chunkDevice, bytes]) => bytes < Infinity && bytes <= chunkDevice.settings.memoryLimit);
  const isWithin = async ({ assignments }: Proposal, allows: typeof fits): Promise<boolean> => {
    for (const assignment of assignments) {
      if (!allows(bytesHeld(assignments))) return false;
      await assignment.measureBytes(signal);
    }
    return allows(bytesHeld(assignments));
  };

  let cause = refusal;
  for (const proposal of proposalsFor(request)) {
    if (!(await isWithin(proposal, fits))) continue;
    try {
      return await compileRunners(proposal, request.verifier);
    } catch (error) {
      // The device has less free than it said, and smaller chunks may still do.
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
  const takers = ({ place }: ChunkPass): readonly ChunkDevice[] => {
    const suited = (place === 'host' ? devices : chosen).filter((each) => isOnHost(each) === (place === 'host'));
    return place && suited.length > 0 ? suited : chosen;
  };
  // Room for padding to twice the length, and for real data as complex.
  const ample = 8 * Math.max(...[...problem.inputs, ...problem.outputs].map(({ shape }) => product(shape)));
  const largest = Math.min(ample * scalarSize, ...chosen.map(({ backend }) => backend.capabilities.maxArrayBytes));
  const sizes: number[] = [];
  for (let bytes = floorPowerOfTwo(largest); bytes >= Math.min(SMALLEST, largest / 2); bytes /= 2) sizes.push(bytes);
  const ordered = [
    ...sizes.filter((bytes) => bytes <= LARGEST_BY_CHOICE),
    ...sizes.filter((bytes) => bytes > LARGEST_BY_CHOICE).reverse(),
  ];

  for (const ring of chosen.every(isSynchronous) ? [1] : [RING, 1]) {
    for (const capacity of ordered.map((bytes) => bytes / scalarSize)) {
      const decomposition = chunking.decompose(problem, { capacity, devices: chosen.length, mayScatter: !isOnDisk });
      if (!decomposition) continue;
      const assignments = decomposition.passes.flatMap((pass) => {
        const sharing = takers(pass);
        const { contiguous, strided } = isOnDisk || !sharing.every(isSynchronous) ? FOR_A_BUS : FOR_A_CACHE;
        const preferred = { contiguous: contiguous / scalarSize, strided: strided / scalarSize };
        const fewestChunks = sharing.length === 1 ? 1 : CHUNKS_PER_DEVICE * sharing.length;
        const cut = cutOf(pass, { capacity, preferred, fewestChunks });
        const depth = Math.min(ring, Math.ceil(cut.chunks / sharing.length));
        return sharing.map((chunkDevice) => new Assignment(chunkDevice, cut, isSynchronous(chunkDevice) ? 1 : depth));
      });
      yield { ...decomposition, assignments };
    }
  }
}

async function compileRunners(
  { passes, scratch, constants, assignments }: Proposal,
  verifier?: Verifier,
): Promise<Arrangement> {
  const runners: PassRunner[] = [];
  try {
    for (const pass of passes) {
      const own = assignments.filter(({ cut }) => cut.pass === pass);
      const runner = new PassRunner(own[0].cut);
      runners.push(runner);
      for (const assignment of own) runner.addPrograms(assignment, await assignment.compileAll(verifier));
    }
  } catch (error) {
    for (const runner of runners) runner.dispose();
    throw translated(error);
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
