import type { Signal } from '../contract.js';
import { FFTError, translated } from '../errors.js';
import { floorPowerOfTwo, product } from '../math/integers.js';
import { scalarBytes } from '../math/ring.js';
import { isTooLarge, shortfallOf } from '../plan/limits.js';
import type { Problem } from '../problem/problem.js';
import { Assignment, bytesHeld } from './assignment.js';
import { cutOf } from './cut.js';
import { isOnHost, isSynchronous, type Member, withoutHelpers } from './member.js';
import { type Itinerary, itineraryOf } from './passes/index.js';
import type { Pass } from './passes/pass.js';
import { Crew } from './run/crew.js';

export interface Request {
  readonly problem: Problem;
  readonly members: readonly Member[];
  /** The arrays will be files. */
  readonly isOnDisk?: boolean;
  readonly signal?: Signal;
  /** Why the problem could not be planned whole, if that was tried. */
  readonly refusal?: unknown;
}

export interface Arrangement extends Itinerary {
  /** One for each pass. */
  readonly crews: readonly Crew[];
  readonly held: ReadonlyMap<Member, number>;
}

interface Proposal extends Itinerary {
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
export async function arrange(request: Request): Promise<Arrangement> {
  const { problem, members, signal, refusal } = request;
  const fits = (held: Map<Member, number>): boolean =>
    [...held].every(([member, bytes]) => bytes < Infinity && bytes <= member.settings.memoryLimit);
  const isWithin = async ({ assignments }: Proposal, allows: typeof fits): Promise<boolean> => {
    for (const assignment of assignments) {
      if (!allows(bytesHeld(assignments))) return false;
      await assignment.weigh(signal);
    }
    return allows(bytesHeld(assignments));
  };

  let cause = refusal;
  for (const proposal of proposalsFor(request)) {
    if (!(await isWithin(proposal, fits))) continue;
    try {
      return await compileCrews(proposal);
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
    const most = (held: Map<Member, number>): number => Math.max(...held.values());
    if (await isWithin(proposal, (held) => most(held) < least)) least = most(bytesHeld(proposal.assignments));
  }
  throw tooLarge(problem, members, least, refusal);
}

/** The best first: a ring before none, and then the fewest passes and the largest chunks. */
function* proposalsFor({ problem, members, isOnDisk }: Request): Generator<Proposal> {
  const scalarSize = scalarBytes(problem.arithmetic);
  const chosen = withoutHelpers(members);
  const takers = ({ place }: Pass): readonly Member[] => {
    const suited = (place === 'host' ? members : chosen).filter((each) => isOnHost(each) === (place === 'host'));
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
      const itinerary = itineraryOf(problem, { capacity, devices: chosen.length, mayScatter: !isOnDisk });
      if (!itinerary) continue;
      const assignments = itinerary.passes.flatMap((pass) => {
        const crew = takers(pass);
        const { contiguous, strided } = isOnDisk || !crew.every(isSynchronous) ? FOR_A_BUS : FOR_A_CACHE;
        const preferred = { contiguous: contiguous / scalarSize, strided: strided / scalarSize };
        const fewestChunks = crew.length === 1 ? 1 : CHUNKS_PER_DEVICE * crew.length;
        const cut = cutOf(pass, { capacity, preferred, fewestChunks });
        const depth = Math.min(ring, Math.ceil(cut.chunks / crew.length));
        return crew.map((member) => new Assignment(member, cut, isSynchronous(member) ? 1 : depth));
      });
      yield { ...itinerary, assignments };
    }
  }
}

async function compileCrews({ passes, scratch, assignments }: Proposal): Promise<Arrangement> {
  const crews: Crew[] = [];
  try {
    for (const pass of passes) {
      const own = assignments.filter(({ cut }) => cut.pass === pass);
      const crew = new Crew(own[0].cut);
      crews.push(crew);
      for (const assignment of own) crew.enlist(assignment, await assignment.compileAll());
    }
  } catch (error) {
    for (const crew of crews) crew.dispose();
    throw translated(error);
  }
  return { passes, scratch, crews, held: bytesHeld(assignments) };
}

function tooLarge(problem: Problem, members: readonly Member[], least: number, cause: unknown): FFTError {
  const chosen = withoutHelpers(members);
  const names = chosen.map(({ backend }) => backend.name).join(' and ');
  const limit = Math.min(...chosen.map(({ settings }) => settings.memoryLimit));
  const remedy =
    least < Infinity
      ? `the least memoryLimit that would do is ${least} bytes; received ${limit}`
      : `it cannot be cut into chunks that fit${cause instanceof Error ? `, and ${cause.message}` : ''}`;
  return new FFTError('TOO_LARGE', `${problem.summary} is too large for ${names}: ${remedy}`, { cause });
}
