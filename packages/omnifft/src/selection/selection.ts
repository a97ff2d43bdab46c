import { type Backend, FFTError, type FFTErrorCode } from '@omnifft/core';
import type { Device } from '@omnifft/core/backend';
import { messageOf } from '@omnifft/core/backend';
import type { BuiltProgram } from '@omnifft/core/internal';
import { type Coroutine, lastOpening, openDevice, printSeconds } from '@omnifft/core/internal';
import { costsOf } from './cost/costs.js';
import type { Estimate, ExpectedUse } from './cost/ranking.js';
import { announce, codeOf, isCallersFault } from './fallbacks.js';
import { checkCandidate, planOnBackend } from './plan-on-backend.js';
import { registeredBackends } from './registry.js';
import type { SelectionRequest } from './request.js';

/** If a backend that is ready would take less time than this, no GPU, worker or compiler is started. */
const SMALL_SECONDS = 5e-4;

/** When no backend can run a plan, the error has the first of these codes that any of them gave. */
const CODES: readonly FFTErrorCode[] = ['TOO_LARGE', 'DEVICE_LOST', 'BACKEND_UNAVAILABLE', 'UNSUPPORTED'];

export interface Chosen {
  readonly backend: Backend;
  readonly built: BuiltProgram;
}

/** The automatic choice for one problem. It lasts as long as the plan, and remembers why each backend is out. */
export class Selection {
  /** Lines for `explain()` from measuring. */
  notes: readonly string[] = [];
  private readonly admitted: Backend[] = [];
  /** The backends that cannot take this request, each with the error that says why. */
  private readonly refused = new Map<Backend, unknown>();
  /** The backends that have been tried and have failed, each with its error. */
  private readonly failed = new Map<Backend, unknown>();
  private readonly devices = new Map<Backend, Device>();
  /** Failed backends that the fallback listeners will be told of once it is known which backend takes over. */
  private readonly unannounced: Backend[] = [];

  constructor(readonly request: SelectionRequest) {
    const { options } = request;
    for (const backend of request.candidates) {
      try {
        checkCandidate(request, backend);
        // A backend that was slow to open and then failed is not tried again until it is named or listed.
        const error = this.isSlowToStart(backend) && options.device === undefined && lastOpening(backend)?.error;
        if (error) throw error;
        this.admitted.push(backend);
      } catch (error) {
        this.refused.set(backend, error);
      }
    }
  }

  /** Plans on the best backend that will have it. Gives nothing if that is `use.current`, and fails if there is none. */
  *choose(use: ExpectedUse): Coroutine<Chosen | undefined> {
    for (;;) {
      this.request.options.signal?.throwIfAborted();
      const [best] = this.eligible(use);
      if (!best && !use.current) throw this.failure();
      if (!best || best.backend === use.current) return undefined;
      const { backend } = best;
      const device = this.devices.get(backend);
      // An open device may correct its backend's costs, so the ranking is made again.
      const built = device ? yield* this.build(best, device, use) : void (yield* this.open(backend));
      if (built) return this.announceFallbacks({ backend, built });
    }
  }

  /** The estimates of the backends that are not out, the best first. */
  eligible(use: ExpectedUse): Estimate[] {
    const estimates = this.estimates(use);
    return estimates.filter((estimate) => !this.reasonAgainst(estimate, estimates));
  }

  *open(backend: Backend): Coroutine<Device | undefined> {
    const { options, synchronous } = this.request;
    // Many machines have no GPU or no compiler, so failing to open such a backend is not reported as a fallback.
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
    this.request.options.signal?.throwIfAborted();
    if (isCallersFault(error)) throw error;
    if (isFallback && !this.failed.has(backend)) this.unannounced.push(backend);
    this.failed.set(backend, error);
  }

  /** A selection for the same problem with a changed request. The backends that have failed stay out. */
  revised(changes: Partial<SelectionRequest>): Selection {
    const selection = new Selection({ ...this.request, ...changes });
    for (const [backend, error] of this.failed) selection.failed.set(backend, error);
    return selection;
  }

  private *build(
    { backend, costs, rivals }: Estimate,
    device: Device,
    use: ExpectedUse,
  ): Coroutine<BuiltProgram | undefined> {
    const cachedOnly = costs.cachesBuilds && this.request.options.effort !== 'measure';
    const runs = use.runs === Infinity ? '' : ` over ${use.runs} ${use.runs === 1 ? 'run' : 'runs'}`;
    const choice = {
      why: `'auto' ${rivals ? 'measured' : 'expects'} it to be the fastest${rivals ? '' : runs}`,
      notes: ['candidates:', ...this.describeCandidates(use).map((line) => `  ${line}`), ...this.notes],
      cachedOnly,
      takesAnyView: true,
      restoresInput: !neverFailsHalfway(backend),
    };
    try {
      return yield* planOnBackend(this.request, { backend, device }, choice);
    } catch (error) {
      const isUncached = cachedOnly && codeOf(error) === 'UNSUPPORTED' && !('isWrongResult' in (error as object));
      return void this.ruleOut(backend, error, !isUncached);
    }
  }

  private announceFallbacks(chosen: Chosen): Chosen {
    // A later choice opens its devices afresh, in case one has been lost.
    this.devices.clear();
    try {
      for (const from of this.unannounced.splice(0)) {
        announce({ from: from.name, to: chosen.backend.name, error: this.failed.get(from) }, this.request.onFallback);
      }
    } catch (error) {
      chosen.built.program.dispose();
      throw error;
    }
    return chosen;
  }

  private estimates(use: ExpectedUse): Estimate[] {
    if (this.admitted.length === 0) return [];
    const deviceOf = (backend: Backend): Device | undefined =>
      this.devices.get(backend) ?? lastOpening(backend)?.device;
    return this.request.costModel.rank(this.admitted, deviceOf, this.request, use);
  }

  private isSlowToStart(backend: Backend): boolean {
    return costsOf(backend, undefined, this.request).startup > 0;
  }

  private reasonAgainst({ backend, costs }: Estimate, estimates: readonly Estimate[]): string | undefined {
    if (this.failed.has(backend)) return messageOf(this.failed.get(backend));
    if (costs.startup === 0 || this.request.options.effort === 'measure') return undefined;
    const isSmall = estimates.some(({ costs, run }) => costs.startup === 0 && !costs.emulated && run < SMALL_SECONDS);
    return isSmall ? 'the transform is too small to start it for' : undefined;
  }

  /** A line for each candidate, for `explain()` and for errors. */
  private describeCandidates(use: ExpectedUse): string[] {
    const estimates = this.estimates(use);
    const priced = estimates.map((estimate) => {
      const { backend, costs, setUp, run, rivals } = estimate;
      const reason = this.reasonAgainst(estimate, estimates);
      if (reason) return `${backend.name} is out (${reason})`;
      if (costs.emulated) return `${backend.name} is the last resort (it has only a software driver)`;
      return `${backend.name}: ${printSeconds(run)} a run${rivals ? ' as measured' : ''}, ${printSeconds(setUp)} to set up`;
    });
    return [...priced, ...[...this.refused].map(([{ name }, error]) => `${name} is out (${messageOf(error)})`)];
  }

  private failure(): FFTError {
    const errors = [...this.refused.values(), ...this.failed.values()];
    const code = CODES.find((each) => errors.some((error) => codeOf(error) === each)) ?? 'UNSUPPORTED';
    const message = `no backend can run this plan: ${this.describeCandidates({ runs: 1 }).join('; ')}`;
    return new FFTError(code, message, { cause: errors.find((error) => codeOf(error) === code) });
  }
}

/**
 * True of the built-in synchronous backends. They get all the memory that a run needs before they write anything, so a
 * run that fails has not touched its input.
 */
function neverFailsHalfway(backend: Backend): boolean {
  return backend.capabilities.synchronous && !registeredBackends().includes(backend);
}
