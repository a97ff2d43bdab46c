import {
  type Commission,
  finishAsync,
  type Grounds,
  hostArrayName,
  openSite,
  type Site,
  settingsOf,
} from '@omnifft/core/internal';
import { ChunkedPlan, isOnHost, type Member, type Request } from '@omnifft/core/large';
import { js } from '@omnifft/js';
import { wasm } from '@omnifft/wasm';
import type { Wishes } from '../backends/options.js';

/** An open device, and the problem with the options that are for it. */
interface Seat {
  readonly commission: Commission;
  readonly site: Site;
}

type Circumstances = Pick<Request, 'refusal' | 'isOnDisk'>;

export async function planOn(
  seats: readonly Seat[],
  grounds: Grounds,
  circumstances: Circumstances,
): Promise<ChunkedPlan> {
  const { problem, options } = seats[0].commission;
  const members = seats.map(({ commission, site }): Member => {
    const settings = { ...settingsOf(commission.options), cachedOnly: grounds.cachedOnly };
    return { ...site, settings, arithmetic: problem.arithmetic };
  });
  if (!members.some(isOnHost)) members.push(await helperOf(members[0]));
  return ChunkedPlan.create(
    { problem, members, signal: options.signal, ...circumstances },
    grounds,
    options.onProgress,
  );
}

export async function planOnTeam(
  shared: Commission,
  team: readonly Wishes[],
  circumstances: Circumstances = {},
): Promise<ChunkedPlan> {
  const seats: Seat[] = [];
  for (const { candidates, options } of team) {
    const commission = { ...shared, options };
    seats.push({ commission, site: await finishAsync(openSite(commission, candidates[0])) });
  }
  return planOn(seats, { why: 'listed in the options' }, circumstances);
}

/** The CPU of the hybrid pipeline. It computes in the precision of the host's arrays, under the same limit. */
async function helperOf({ arithmetic, settings: { memoryLimit } }: Member): Promise<Member> {
  const kind = hostArrayName(arithmetic) === 'Float64Array' ? 'f64' : 'f32';
  return { ...(await inThreadSite()), arithmetic: { kind }, settings: { memoryLimit }, isHelper: true };
}

async function inThreadSite(): Promise<Site> {
  try {
    return { backend: wasm, device: await wasm.open() };
  } catch {
    return { backend: js, device: await js.open() };
  }
}
