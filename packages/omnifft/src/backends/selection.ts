import { type Backend, type PlanOptions as CoreOptions, FFTError, type FFTErrorCode } from '@omnifft/core';
import { checkChoice, checkKeys, PLAN_OPTION_KEYS } from '@omnifft/core/internal';
import { checkBackend, inThreadBackends, registeredBackends } from './registry.js';

export interface PlanOptions extends CoreOptions {
  /** A name or a backend object. Default: 'auto'. */
  readonly backend?: string | Backend;
}

/** What 'auto' moves on from. When every backend is out, the first of these that occurred is the most useful. */
const REFUSALS: readonly FFTErrorCode[] = ['TOO_LARGE', 'UNSUPPORTED', 'BACKEND_UNAVAILABLE'];

/** One search for a backend: the candidates in order, and why each that was tried is out. */
export class Selection {
  readonly candidates: readonly Backend[];
  /** The options that are left for core. */
  readonly options: CoreOptions;
  private readonly isAutomatic: boolean;
  private readonly refusals: { readonly code: FFTErrorCode; readonly text: string }[] = [];

  /** 'auto' passes over `namedOnly`, unless one of them is needed for the caller's device. */
  constructor(options: PlanOptions = {}, namedOnly: readonly Backend[] = []) {
    const known = [...inThreadBackends(), ...namedOnly, ...registeredBackends()];
    checkKeys('options', options, ['backend', ...PLAN_OPTION_KEYS]);
    const { backend = 'auto', ...rest } = options;
    this.options = rest;
    this.isAutomatic = backend === 'auto';
    const suitsAuto = (each: Backend): boolean =>
      !namedOnly.includes(each) || (rest.device !== undefined && each.capabilities.takesDevice === true);
    if (typeof backend === 'object' && backend !== null) {
      this.candidates = [checkBackend(backend)];
    } else {
      checkChoice('backend', backend, ['auto', ...known.map(({ name }) => name)]);
      this.candidates = known.filter((each) => (this.isAutomatic ? suitsAuto(each) : each.name === backend));
    }
  }

  /** For `explain()`: why the next candidate is the one. */
  why(): string {
    if (!this.isAutomatic) return 'named in the options';
    const order = `'auto' takes the first of ${this.candidates.map(({ name }) => name).join(', ')} that can run the plan`;
    return [order, ...this.refusals.map(({ text }) => text)].join('; ');
  }

  /** Notes why a candidate is out, or rethrows an error that must reach the caller. */
  ruleOut(backend: Backend, error: unknown): void {
    // Not `instanceof`: a third party's backend may bring its own copy of core.
    const { code, message } = (error ?? {}) as FFTError;
    if (!this.isAutomatic || !REFUSALS.includes(code)) throw error;
    this.refusals.push({ code, text: `${backend.name} is out (${message})` });
  }

  /** For when every candidate has been ruled out. */
  failure(): FFTError {
    const rank = Math.min(...this.refusals.map(({ code }) => REFUSALS.indexOf(code)));
    const reasons = this.refusals.map(({ text }) => text).join('; ');
    return new FFTError(REFUSALS[rank], `no backend can run this plan: ${reasons}`);
  }
}
