import { FFTError } from '@omnifft/core';
import type { PlanIR, Target } from '@omnifft/core/backend';
import type { Textures } from '../gl/textures.js';
import type { Workarounds } from '../shader/workarounds.js';
import { TARGET } from '../target.js';
import { positionsCase, type TestCase } from './cases.js';
import { FEATURES, type Feature, INDEX_TABLES, LARGEST_SHORT_RADIX, LONG_BUTTERFLIES } from './features.js';
import { failureOfCase } from './run-case.js';

/** Positions are tested at least this far, so that all small plans share one test. */
const LEAST_POSITIONS = 2 ** 10;

/** The ways to find an element's iteration from its position, from the fastest. */
const POSITION_METHODS: readonly { readonly workarounds: Workarounds; readonly summary?: string }[] = [
  { workarounds: {} },
  { workarounds: { longDivision: true }, summary: 'shaders use long division' },
  { workarounds: { writerTables: true }, summary: 'shaders look up their iterations in tables' },
];

/** A cost at which the planner takes any other algorithm that there is. */
const PROHIBITIVE_COST = 1e6;

/** How a plan may run on a context. */
export interface Approval {
  readonly workarounds: Workarounds;
  /** Lines for `explain()` on what was tested, and on what is being avoided. */
  readonly notes: readonly string[];
}

/** Tests each feature of one context before a plan first relies on it, and remembers the outcomes. */
export class SelfTest {
  private readonly textures: Textures;
  /** For each test that has run, what went wrong, or undefined if it passed. */
  private readonly outcomes = new Map<string, string | undefined>();

  constructor(textures: Textures) {
    this.textures = textures;
  }

  /** The planner's limits and costs, changed so that plans avoid the features that fail on this context. */
  target(): Target {
    const { radices, passCost } = TARGET;
    const avoided = this.avoidedFeatures();
    const irregularCost = avoided.has(INDEX_TABLES) ? PROHIBITIVE_COST : 0;
    return {
      ...TARGET,
      radices: avoided.has(LONG_BUTTERFLIES) ? radices.filter((radix) => radix <= LARGEST_SHORT_RADIX) : radices,
      passCost: (pass) => passCost(pass) + (pass.irregular ? irregularCost : 0),
    };
  }

  /** Tests what a plan uses, with arrays of up to `length` elements. Throws `UNSUPPORTED` if it cannot run correctly. */
  approve(plan: PlanIR, length: number): Approval {
    const { workarounds, notes } = this.choosePositioning(length);
    const used = FEATURES.filter((feature) => plan.stages.some((one) => one.kind !== 'tile' && feature.isUsedBy(one)));
    for (const feature of used) {
      const failure = this.failureOf(feature.name, feature.testCase, workarounds);
      if (failure) throw this.unsupported(feature.name, failure);
    }
    return {
      workarounds,
      notes: [
        `self-test passed: ${['positions', ...used.map(({ name }) => name)].join(', ')}`,
        ...notes,
        ...[...this.avoidedFeatures()].map(
          ([{ name }, failure]) => `self-test failed: ${name} (${failure}), so the planner avoids them`,
        ),
      ],
    };
  }

  /** Of the features that the planner can do without, those that fail, each with what went wrong. */
  private avoidedFeatures(): Map<Feature, string> {
    const { workarounds } = this.choosePositioning(LEAST_POSITIONS);
    const avoided = new Map<Feature, string>();
    for (const feature of [LONG_BUTTERFLIES, INDEX_TABLES]) {
      const failure = this.failureOf(feature.name, feature.testCase, workarounds);
      if (failure) avoided.set(feature, failure);
    }
    return avoided;
  }

  /**
   * The fastest way of computing positions that is right on arrays of this length. Faults of precision appear only
   * once positions have enough bits, so the test is run again for each number of bits that a plan needs.
   */
  private choosePositioning(length: number): Approval {
    const tested = Math.max(length, LEAST_POSITIONS);
    const name = `positions of ${Math.ceil(Math.log2(tested))} bits`;
    let firstFailure = '';
    for (const { workarounds, summary } of POSITION_METHODS) {
      const failure = this.failureOf(name, () => positionsCase(tested), workarounds);
      if (!failure) {
        return { workarounds, notes: summary ? [`self-test failed: ${name} (${firstFailure}), so ${summary}`] : [] };
      }
      firstFailure ||= failure;
    }
    throw this.unsupported(name, firstFailure);
  }

  private failureOf(name: string, testCase: () => TestCase, workarounds: Workarounds): string | undefined {
    const key = JSON.stringify([name, workarounds]);
    if (!this.outcomes.has(key)) this.outcomes.set(key, failureOfCase(testCase(), this.textures, workarounds));
    return this.outcomes.get(key);
  }

  private unsupported(name: string, failure: string): FFTError {
    const reason = `${this.textures.context.describe()} failed its self-test of ${name} (${failure})`;
    return new FFTError('UNSUPPORTED', `${reason}, which this plan needs; use another backend`);
  }
}
