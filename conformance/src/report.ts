import type { Precision, Strategy } from '@omnifft/core';

export interface CaseInfo {
  readonly group: string;
  /** Unique within its group, precision and strategy. */
  readonly name: string;
  readonly precision: Precision | 'modular';
  /** 'default' leaves the choice to the planner. */
  readonly strategy: Strategy | 'default';
  /** The elements in the case's shape, batch included. */
  readonly length: number;
}

/** The check that a case failed. docs/conformance.md describes each. */
export type Check =
  'available' | 'accuracy' | 'poison' | 'guard-zones' | 'input-preserved' | 'propagation' | 'contract' | 'exception';

export interface CaseResult extends CaseInfo {
  readonly passed: boolean;
  /** The relative L2 error, where the case got as far as measuring one. */
  readonly error?: number;
  readonly bound?: number;
  readonly failure?: { readonly check: Check; readonly message: string };
}

export interface OmittedCase extends CaseInfo {
  /** The option or the capability that the case exceeds. */
  readonly reason: 'maxLength' | 'maxArrayBytes';
}

/** The result of a run of the suite. It is plain data, which survives JSON unchanged. */
export interface ConformanceReport {
  readonly backend: string;
  /** Absent if the backend could not be opened. */
  readonly device?: string;
  readonly seed: number;
  /** At least one case ran, and none failed. */
  readonly passed: boolean;
  readonly totals: {
    readonly passed: number;
    readonly failed: number;
    readonly omitted: number;
    /** Cases that the caller's filter refused. */
    readonly filtered: number;
  };
  readonly cases: readonly CaseResult[];
  readonly omitted: readonly OmittedCase[];
}
