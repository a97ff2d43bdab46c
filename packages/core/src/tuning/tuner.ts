import { messageOf } from '../errors.js';
import { milliseconds, pause } from '../host.js';
import { printPlan } from '../ir/print.js';
import { type Commission, compileDesign, designFor, type Site, settingsOf } from '../plan/build.js';
import { draftOf, printSeconds } from '../plan/explain.js';
import { type Steps, wait } from '../plan/steps.js';
import { type Knobs, knobValues, printKnobs, tailored } from '../wisdom/knobs.js';
import { keyOf, remember } from '../wisdom/store.js';
import { Runner } from './runner.js';
import { Specimen } from './specimen.js';

const DEFAULT_TIME_LIMIT_MS = 3000;
/** A smaller gain than this is taken for noise, and the plan that came first stays. */
const LEAST_GAIN = 1.04;
/** Knobs seldom gain more than this, so a backend or a candidate that is further behind gets no more time. */
const WITHIN_REACH = 1.5;
/** The radices that are worth favouring, likeliest first. */
const FAVOURED_RADICES = [8, 4, 16, 12, 10, 6, 5, 9, 15];
const LEAST_ROUNDS = 3;
const MOST_ROUNDS = 16;
/** A duel goes past its least rounds only for this long. */
const DUEL_MS = 250;

/** A backend's fastest plan so far. */
interface Standing {
  readonly site: Site;
  knobs: Knobs;
  seconds: number;
  /** How long its latest trial took, which is what the next is expected to take. */
  trialMs: number;
  /** The programs that have been tried, since many knobs change nothing for a given size. */
  readonly tried: Set<string>;
  failure?: unknown;
}

interface Tuned {
  /** The sites none of whose candidates ran and gave the right result, each with its first failure. */
  readonly failures: ReadonlyMap<Site, unknown>;
  /** For `explain()`. */
  readonly notes: readonly string[];
}

/**
 * A greedy search: first each backend's default plan, then one knob at a time on the backends within reach. Each
 * candidate alternates with the champion, so that a slow spell of the machine falls on both alike.
 */
export class Tuner {
  private readonly startedMs = milliseconds();
  private readonly limitMs: number;
  private readonly log: string[] = [];
  private champion?: { readonly runner: Runner; readonly standing: Standing };

  constructor(private readonly commission: Commission) {
    this.limitMs = commission.options.timeLimit ?? DEFAULT_TIME_LIMIT_MS;
  }

  /** Its outcome is wisdom. The sites come likeliest first, since time may run out. */
  *tune(sites: readonly Site[], witness?: Site, rivals: readonly string[] = []): Steps<Tuned> {
    const standings = sites.map(
      (site): Standing => ({ site, knobs: {}, seconds: Infinity, trialMs: 0, tried: new Set() }),
    );
    yield* this.announce('the expected result');
    const specimen = yield* this.guarded('not measured, with no result to check against', () =>
      Specimen.of(this.commission, sites[0], witness),
    );
    try {
      if (specimen) yield* this.search(standings, specimen);
    } finally {
      this.champion?.runner.dispose();
    }

    if (this.champion) {
      const { site, knobs, seconds } = this.champion.standing;
      const [backend, device] = [site.backend.name, site.device.description];
      const others = rivals.filter((name) => name !== backend);
      remember({ problem: keyOf(this.commission), backend, device, knobs, seconds, rivals: others });
    }
    this.commission.options.onProgress?.({ task: 'measure', done: 1, total: 1 });
    const failed = standings.filter(({ seconds, failure }) => seconds === Infinity && failure !== undefined);
    return {
      failures: new Map(failed.map(({ site, failure }) => [site, failure])),
      notes: ['measured:', ...this.log.map((line) => `  ${line}`)],
    };
  }

  private *search(standings: readonly Standing[], specimen: Specimen): Steps<void> {
    // The choice of backend gains the most, so only a limit of the caller's own cuts it short.
    const isLimited = this.commission.options.timeLimit !== undefined;
    for (const standing of standings) {
      if (!isLimited || !this.champion || this.hasTimeFor(standing)) yield* this.attempt(standing, {}, specimen);
      else this.log.push(`${standing.site.backend.name}: no time was left`);
    }
    for (const standing of standings.toSorted((a, b) => a.seconds - b.seconds)) {
      // With no champion, every default plan has failed, and other knobs may avoid the fault.
      if (standing.seconds > WITHIN_REACH * this.bestSeconds()) continue;
      for (const [knob, value] of this.turnsFor(standing.site)) {
        if (this.hasTimeFor(standing)) yield* this.attempt(standing, { ...standing.knobs, [knob]: value }, specimen);
      }
    }
  }

  private turnsFor(site: Site): (readonly [string, unknown])[] {
    const { problem, options } = this.commission;
    const offered = knobValues(site, problem.arithmetic, settingsOf(options));
    const radix = FAVOURED_RADICES.filter((value) => offered.radix.includes(value));
    return Object.entries({ ...offered, radix }).flatMap(([knob, values]) =>
      values.map((value) => [knob, value] as const),
    );
  }

  private *attempt(standing: Standing, knobs: Knobs, specimen: Specimen): Steps<void> {
    const name = `${standing.site.backend.name}, ${printKnobs(knobs)}`;
    yield* this.announce(name);
    const seconds = yield* this.guarded(name, () => this.trial(standing, knobs, specimen), standing);
    if (seconds !== undefined) this.log.push(`${name}: ${printSeconds(seconds)}`);
  }

  /** Gives the candidate's time, unless it is a program that has been tried. */
  private *trial(standing: Standing, knobs: Knobs, specimen: Specimen): Steps<number | undefined> {
    const { commission } = this;
    const startMs = milliseconds();
    const design = tailored(
      designFor(commission, standing.site, { why: 'it is being measured' }),
      standing.site,
      knobs,
    );
    const { ir } = draftOf(design);
    const program = `${knobs.threads} ${knobs.workgroupSize} ${printPlan(ir)}`;
    if (standing.tried.has(program)) return undefined;
    standing.tried.add(program);

    const runner = new Runner(yield* compileDesign(commission, standing.site, design, ir), commission, specimen);
    let loser: Runner | undefined = runner;
    try {
      yield* runner.prepare();
      const seconds = yield* this.duel(runner);
      // A fault may show only once the engine has optimised the code, or the scratch is dirty.
      yield* runner.check();
      if (seconds * LEAST_GAIN >= standing.seconds) return seconds;
      if (seconds < this.bestSeconds()) [loser, this.champion] = [this.champion?.runner, { runner, standing }];
      Object.assign(standing, { knobs, seconds });
      return seconds;
    } finally {
      loser?.dispose();
      standing.trialMs = milliseconds() - startMs;
    }
  }

  /** The challenger's time on the champion's scale: the ratio of their best samples, times the champion's time. */
  private *duel(challenger: Runner): Steps<number> {
    const endMs = milliseconds() + DUEL_MS;
    let [own, other] = [Infinity, Infinity];
    for (let round = 0; round < MOST_ROUNDS; round++) {
      if (round >= LEAST_ROUNDS && (milliseconds() > endMs || own > WITHIN_REACH ** 2 * other)) break;
      own = Math.min(own, yield* challenger.sample());
      other = Math.min(other, yield* this.sampleChampion());
    }
    return this.champion ? (own / other) * this.bestSeconds() : own;
  }

  /** A champion that fails, as when its device is lost, gives up its place. */
  private *sampleChampion(): Steps<number> {
    if (!this.champion) return Infinity;
    const { runner, standing } = this.champion;
    const seconds = yield* this.guarded(standing.site.backend.name, () => runner.sample(), standing);
    if (seconds !== undefined) return seconds;
    [standing.seconds, this.champion] = [Infinity, undefined];
    runner.dispose();
    return Infinity;
  }

  /** Only an abort ends the search. Any other failure is the candidate's own. */
  private *guarded<Result>(name: string, work: () => Steps<Result>, standing?: Standing): Steps<Result | undefined> {
    try {
      return yield* work();
    } catch (error) {
      this.commission.options.signal?.throwIfAborted();
      if (standing) standing.failure ??= error;
      this.log.push(`${name}: ${messageOf(error)}`);
      return undefined;
    }
  }

  /** Progress is the share of the time limit that is spent, since the search may end before it. */
  private *announce(detail: string): Steps<void> {
    const { synchronous, options } = this.commission;
    const done = Math.min(this.spentMs() / this.limitMs || 0, 0.99);
    options.onProgress?.({ task: 'measure', done, total: 1, detail });
    if (!synchronous) yield* wait(pause());
    options.signal?.throwIfAborted();
  }

  private bestSeconds(): number {
    return this.champion?.standing.seconds ?? Infinity;
  }

  private spentMs(): number {
    return milliseconds() - this.startedMs;
  }

  private hasTimeFor({ trialMs }: Standing): boolean {
    return this.spentMs() + trialMs < this.limitMs;
  }
}
