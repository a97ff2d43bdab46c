import type { OpenBackend } from '../../contract/backend.js';
import type { Target } from '../../contract/target.js';
import { printPlan } from '../../ir/print.js';
import { type Coroutine, wait } from '../../support/coroutine.js';
import { messageOf } from '../../support/errors.js';
import { milliseconds, pauseForTimers, printSeconds } from '../../support/host.js';
import { compileDrafted, draftFor } from '../build.js';
import { CompiledPlan } from '../compiled-plan.js';
import { KnownAnswer } from '../known-answer.js';
import { type PlanRequest, settingsOf } from '../request.js';
import { configureWith, type Knobs, knobValues, printKnobs } from '../wisdom/knobs.js';
import { remember, wisdomKey } from '../wisdom/remember.js';
import { TimedPlan } from './timed-plan.js';

const DEFAULT_TIME_LIMIT_MS = 3000;
/** A smaller gain than this is taken for noise, and the plan that came first stays. */
const LEAST_GAIN = 1.04;
/** Knobs seldom gain more than this, so a backend or a candidate that is further behind gets no more time. */
const WITHIN_REACH = 1.5;
/** The radices that are worth favouring, likeliest first. */
const FAVOURED_RADICES = [8, 4, 16, 12, 10, 6, 5, 9, 15];
const LEAST_ROUNDS = 3;
const MOST_ROUNDS = 16;
/** After `LEAST_ROUNDS`, a candidate and the fastest plan are alternated for no longer than this. */
const COMPARISON_MS = 250;

/** A backend's fastest plan so far. */
interface BackendRecord {
  readonly opened: OpenBackend;
  knobs: Knobs;
  seconds: number;
  /** How long its latest trial took, which is what the next is expected to take. */
  trialMs: number;
  /** The programs that have been tried, since many knobs change nothing for a given size. */
  readonly tried: Set<string>;
  failure?: unknown;
}

interface Tuned {
  /** The backends none of whose candidates ran and gave the right result, each with its first failure. */
  readonly failures: ReadonlyMap<OpenBackend, unknown>;
  /** For `explain()`. */
  readonly notes: readonly string[];
}

/**
 * A greedy search: first each backend's default plan, then one knob at a time on the backends within reach. Each
 * candidate alternates with the fastest plan so far, so that a slow spell of the machine falls on both alike.
 */
export class Tuner {
  private readonly startedMs = milliseconds();
  private readonly limitMs: number;
  private readonly log: string[] = [];
  private fastest?: { readonly timed: TimedPlan; readonly record: BackendRecord };

  constructor(private readonly request: PlanRequest) {
    this.limitMs = request.options.timeLimit ?? DEFAULT_TIME_LIMIT_MS;
  }

  /**
   * Adds the fastest plan to the request's wisdom. List the likeliest backend first, since time may run out. Results are
   * checked against `reference`. `rivals` are the names of the backends that the winner is recorded as chosen over.
   */
  *tune(backends: readonly OpenBackend[], reference?: OpenBackend, rivals: readonly string[] = []): Coroutine<Tuned> {
    const records = backends.map(
      (opened): BackendRecord => ({ opened, knobs: {}, seconds: Infinity, trialMs: 0, tried: new Set() }),
    );
    yield* this.reportProgress('the expected result');
    const answer = yield* this.guarded('not measured, with no result to check against', () =>
      this.knownAnswer(backends[0], reference),
    );
    try {
      if (answer) yield* this.search(records, answer);
    } finally {
      this.fastest?.timed.dispose();
    }

    if (this.fastest) {
      const { opened, knobs, seconds } = this.fastest.record;
      const [backend, device] = [opened.backend.name, opened.device.description];
      const others = rivals.filter((name) => name !== backend);
      const { problem, options, wisdom } = this.request;
      remember(wisdom, { problem: wisdomKey(problem, options), backend, device, knobs, seconds, rivals: others });
    }
    this.request.options.onProgress?.({ task: 'measure', done: 1, total: 1 });
    const failed = records.filter(({ seconds, failure }) => seconds === Infinity && failure !== undefined);
    return {
      failures: new Map(failed.map(({ opened, failure }) => [opened, failure])),
      notes: ['measured:', ...this.log.map((line) => `  ${line}`)],
    };
  }

  /**
   * With no reference backend, the answer comes from the first candidate's own backend, by a plan of small radices with
   * no tiles. That shares little code with the plans that are timed.
   */
  private knownAnswer(first: OpenBackend, reference?: OpenBackend): Coroutine<KnownAnswer> {
    const { problem, options, synchronous } = this.request;
    if (reference) return KnownAnswer.from({ ...reference, settings: settingsOf({}), synchronous }, problem);
    const settings = settingsOf({ ...options, strategy: undefined });
    const plainest = (target: Target): Target => ({
      ...target,
      tile: undefined,
      memoryCost: 0,
      passCost: ({ radix }) => radix,
    });
    return KnownAnswer.from({ ...first, settings, synchronous, adapt: plainest }, problem);
  }

  private *search(records: readonly BackendRecord[], answer: KnownAnswer): Coroutine<void> {
    // Choosing the backend gains more than any knob, so each is timed unless the caller has set a limit.
    const isLimited = this.request.options.timeLimit !== undefined;
    for (const record of records) {
      if (!isLimited || !this.fastest || this.hasTimeFor(record)) yield* this.attempt(record, {}, answer);
      else this.log.push(`${record.opened.backend.name}: no time was left`);
    }
    for (const record of records.toSorted((a, b) => a.seconds - b.seconds)) {
      // If every default plan has failed, both sides are infinite and the knobs are tried: one may avoid the fault.
      if (record.seconds > WITHIN_REACH * this.bestSeconds()) continue;
      for (const [knob, value] of this.knobSettingsFor(record.opened)) {
        if (this.hasTimeFor(record)) yield* this.attempt(record, { ...record.knobs, [knob]: value }, answer);
      }
    }
  }

  private knobSettingsFor(opened: OpenBackend): (readonly [string, unknown])[] {
    const { problem, options } = this.request;
    const offered = knobValues(opened, problem.arithmetic, settingsOf(options));
    const radix = FAVOURED_RADICES.filter((value) => offered.radix.includes(value));
    return Object.entries({ ...offered, radix }).flatMap(([knob, values]) =>
      values.map((value) => [knob, value] as const),
    );
  }

  private *attempt(record: BackendRecord, knobs: Knobs, answer: KnownAnswer): Coroutine<void> {
    const name = `${record.opened.backend.name}, ${printKnobs(knobs)}`;
    yield* this.reportProgress(name);
    const seconds = yield* this.guarded(name, () => this.trial(record, knobs, answer), record);
    if (seconds !== undefined) this.log.push(`${name}: ${printSeconds(seconds)}`);
  }

  /** Gives the candidate's time, unless it is a program that has been tried. */
  private *trial(record: BackendRecord, knobs: Knobs, answer: KnownAnswer): Coroutine<number | undefined> {
    const { request } = this;
    const startMs = milliseconds();
    const drafted = draftFor(request, record.opened, configureWith(knobs));
    const program = `${knobs.threads} ${knobs.workgroupSize} ${printPlan(drafted.ir)}`;
    if (record.tried.has(program)) return undefined;
    record.tried.add(program);

    const built = yield* compileDrafted(request, record.opened, drafted, { why: 'it is being measured' });
    const timed = new TimedPlan(new CompiledPlan(request, built), request, answer);
    let slower: TimedPlan | undefined = timed;
    try {
      yield* timed.prepare();
      const seconds = yield* this.compareWithFastest(timed);
      // A fault may show only once the engine has optimised the code, or the scratch is dirty.
      yield* timed.check();
      if (seconds * LEAST_GAIN >= record.seconds) return seconds;
      if (seconds < this.bestSeconds()) [slower, this.fastest] = [this.fastest?.timed, { timed, record }];
      Object.assign(record, { knobs, seconds });
      return seconds;
    } finally {
      slower?.dispose();
      record.trialMs = milliseconds() - startMs;
    }
  }

  /** The candidate's seconds for one run: the ratio of its best sample to the fastest plan's, times that plan's time. */
  private *compareWithFastest(candidate: TimedPlan): Coroutine<number> {
    const endMs = milliseconds() + COMPARISON_MS;
    let [own, other] = [Infinity, Infinity];
    for (let round = 0; round < MOST_ROUNDS; round++) {
      if (round >= LEAST_ROUNDS && (milliseconds() > endMs || own > WITHIN_REACH ** 2 * other)) break;
      own = Math.min(own, yield* candidate.sample());
      other = Math.min(other, yield* this.sampleFastest());
    }
    return this.fastest ? (own / other) * this.bestSeconds() : own;
  }

  /** If the fastest plan fails, as when its device is lost, it is dropped. */
  private *sampleFastest(): Coroutine<number> {
    if (!this.fastest) return Infinity;
    const { timed, record } = this.fastest;
    const seconds = yield* this.guarded(record.opened.backend.name, () => timed.sample(), record);
    if (seconds !== undefined) return seconds;
    [record.seconds, this.fastest] = [Infinity, undefined];
    timed.dispose();
    return Infinity;
  }

  /** Runs part of the search. An abort is rethrown; any other failure is logged against the candidate, and gives undefined. */
  private *guarded<Result>(
    name: string,
    work: () => Coroutine<Result>,
    record?: BackendRecord,
  ): Coroutine<Result | undefined> {
    try {
      return yield* work();
    } catch (error) {
      this.request.options.signal?.throwIfAborted();
      if (record) record.failure ??= error;
      this.log.push(`${name}: ${messageOf(error)}`);
      return undefined;
    }
  }

  /** The number of candidates is not known in advance, so progress is the share of the time limit that is spent. */
  private *reportProgress(detail: string): Coroutine<void> {
    const { synchronous, options } = this.request;
    const done = Math.min(this.spentMs() / this.limitMs || 0, 0.99);
    options.onProgress?.({ task: 'measure', done, total: 1, detail });
    if (!synchronous) yield* wait(pauseForTimers());
    options.signal?.throwIfAborted();
  }

  private bestSeconds(): number {
    return this.fastest?.record.seconds ?? Infinity;
  }

  private spentMs(): number {
    return milliseconds() - this.startedMs;
  }

  private hasTimeFor({ trialMs }: BackendRecord): boolean {
    return this.spentMs() + trialMs < this.limitMs;
  }
}
