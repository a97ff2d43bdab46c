import { type Backend, FFTError, type FFTErrorCode } from '@omnifft/core';
import type { Device } from '@omnifft/core/backend';
import {
  admit,
  buildPlan,
  type Commission,
  type CompiledPlan,
  guardInputs,
  lastOpening,
  messageOf,
  openDevice,
  printSeconds,
  type Steps,
} from '@omnifft/core/internal';
import { costsOf } from '../cost/estimate.js';
import { type Bid, type Outlook, rank } from '../cost/ranking.js';
import { type Work, workOf } from '../cost/work.js';
import { announce, codeOf, isCallersFault } from './fallbacks.js';
import type { Wishes } from './options.js';
import { registeredBackends } from './registry.js';

/** A transform that a backend which is ready does in less time than this starts no other. */
const SMALL_SECONDS = 5e-4;

/** When every backend is out, the first of these that occurred is the most useful. */
const CODES: readonly FFTErrorCode[] = ['TOO_LARGE', 'DEVICE_LOST', 'BACKEND_UNAVAILABLE', 'UNSUPPORTED'];

export interface Chosen {
  readonly backend: Backend;
  readonly plan: CompiledPlan;
}

/** The automatic choice for one problem. It lasts as long as the plan, and remembers why each backend is out. */
export class Selection {
  /** Lines for `explain()` from measuring. */
  notes: readonly string[] = [];
  private readonly admitted: Backend[] = [];
  /** Those that cannot take the problem on these terms, each with its reason. */
  private readonly refused = new Map<Backend, unknown>();
  /** Those that have been tried and have failed. */
  private readonly out = new Map<Backend, unknown>();
  private readonly devices = new Map<Backend, Device>();
  /** Failures that the caller will hear of once there is a plan to take over. */
  private readonly unannounced: Backend[] = [];
  private work?: Work;

  constructor(
    readonly commission: Commission,
    readonly wishes: Wishes,
  ) {
    const { options } = commission;
    for (const backend of wishes.candidates) {
      try {
        admit(backend, commission);
        // One that is slow to open is not asked again, until it is named or listed.
        const error = this.isSlowToStart(backend) && options.device === undefined && lastOpening(backend)?.error;
        if (error) throw error;
        this.admitted.push(backend);
      } catch (error) {
        this.refused.set(backend, error);
      }
    }
  }

  /** Plans on the best backend that will have it. Gives nothing if that is the incumbent, and fails if there is none. */
  *choose(outlook: Outlook): Steps<Chosen | undefined> {
    for (;;) {
      this.commission.options.signal?.throwIfAborted();
      const [best] = this.eligible(outlook);
      if (!best && !outlook.incumbent) throw this.failure();
      if (!best || best.backend === outlook.incumbent) return undefined;
      const { backend } = best;
      const device = this.devices.get(backend);
      // An open device may correct its backend's costs, so the ranking is made again.
      const plan = device ? yield* this.build(best, device, outlook) : void (yield* this.open(backend));
      if (plan) return this.handOver({ backend, plan });
    }
  }

  /** The bids of the backends that are not out, the best first. */
  eligible(outlook: Outlook): Bid[] {
    const bids = this.bids(outlook);
    return bids.filter((bid) => !this.reasonAgainst(bid, bids));
  }

  *open(backend: Backend): Steps<Device | undefined> {
    const { options, synchronous } = this.commission;
    // To look for a GPU or a compiler and find none is not a failure.
    const isExpected = !this.isSlowToStart(backend);
    try {
      const device = yield* openDevice(backend, options.device, synchronous);
      this.devices.set(backend, device);
      return device;
    } catch (error) {
      return void this.ruleOut(backend, error, isExpected);
    }
  }

  /** Notes why a backend is out, or rethrows an error that must reach the caller. */
  ruleOut(backend: Backend, error: unknown, isFallback = true): void {
    this.commission.options.signal?.throwIfAborted();
    if (isCallersFault(error)) throw error;
    if (isFallback && !this.out.has(backend)) this.unannounced.push(backend);
    this.out.set(backend, error);
  }

  /** A selection for the same problem on other terms, in which what has failed is still out. */
  revised(commission: Commission, candidates = this.wishes.candidates): Selection {
    const selection = new Selection(commission, { ...this.wishes, candidates });
    for (const [backend, error] of this.out) selection.out.set(backend, error);
    selection.work = this.work;
    return selection;
  }

  private *build({ backend, costs, rivals }: Bid, device: Device, outlook: Outlook): Steps<CompiledPlan | undefined> {
    const cachedOnly = costs.cachesBuilds && this.commission.options.effort !== 'measure';
    const runs = outlook.runs === Infinity ? '' : ` over ${outlook.runs} ${outlook.runs === 1 ? 'run' : 'runs'}`;
    const grounds = {
      why: `'auto' ${rivals ? 'measured' : 'expects'} it to be the fastest${rivals ? '' : runs}`,
      notes: ['candidates:', ...this.verdicts(outlook).map((line) => `  ${line}`), ...this.notes],
      cachedOnly,
      takesAnyView: true,
      wrap: neverFailsHalfway(backend) ? undefined : guardInputs,
    };
    try {
      return yield* buildPlan(this.commission, { backend, device }, grounds);
    } catch (error) {
      return void this.ruleOut(backend, error, !(cachedOnly && codeOf(error) === 'UNSUPPORTED'));
    }
  }

  private handOver(chosen: Chosen): Chosen {
    // A later choice opens its devices afresh, in case one has been lost.
    this.devices.clear();
    try {
      for (const from of this.unannounced.splice(0)) {
        announce({ from: from.name, to: chosen.backend.name, error: this.out.get(from) }, this.wishes.onFallback);
      }
    } catch (error) {
      chosen.plan.dispose();
      throw error;
    }
    return chosen;
  }

  private bids(outlook: Outlook): Bid[] {
    if (this.admitted.length === 0) return [];
    this.work ??= workOf(this.commission.problem);
    const deviceOf = (backend: Backend): Device | undefined =>
      this.devices.get(backend) ?? lastOpening(backend)?.device;
    return rank(this.admitted, deviceOf, this.commission, this.work, outlook);
  }

  private isSlowToStart(backend: Backend): boolean {
    return costsOf(backend, undefined, this.commission).startup > 0;
  }

  private reasonAgainst({ backend, costs }: Bid, bids: readonly Bid[]): string | undefined {
    if (this.out.has(backend)) return messageOf(this.out.get(backend));
    if (costs.startup === 0 || this.commission.options.effort === 'measure') return undefined;
    const isSmall = bids.some(({ costs, run }) => costs.startup === 0 && !costs.emulated && run < SMALL_SECONDS);
    return isSmall ? 'the transform is too small to start it for' : undefined;
  }

  /** A line for each candidate. */
  private verdicts(outlook: Outlook): string[] {
    const bids = this.bids(outlook);
    const priced = bids.map((bid) => {
      const { backend, costs, setUp, run, rivals } = bid;
      const reason = this.reasonAgainst(bid, bids);
      if (reason) return `${backend.name} is out (${reason})`;
      if (costs.emulated) return `${backend.name} is the last resort (it has only a software driver)`;
      return `${backend.name}: ${printSeconds(run)} a run${rivals ? ' as measured' : ''}, ${printSeconds(setUp)} to set up`;
    });
    return [...priced, ...[...this.refused].map(([{ name }, error]) => `${name} is out (${messageOf(error)})`)];
  }

  private failure(): FFTError {
    const errors = [...this.refused.values(), ...this.out.values()];
    const code = CODES.find((each) => errors.some((error) => codeOf(error) === each)) ?? 'UNSUPPORTED';
    const message = `no backend can run this plan: ${this.verdicts({ runs: 1 }).join('; ')}`;
    return new FFTError(code, message, { cause: errors.find((error) => codeOf(error) === code) });
  }
}

/** The built-in synchronous backends have all the memory that a run needs before they write anything. */
function neverFailsHalfway(backend: Backend): boolean {
  return backend.capabilities.synchronous && !registeredBackends().includes(backend);
}
