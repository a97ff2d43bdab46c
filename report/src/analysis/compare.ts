import type { Heat, Platform, Results, Timing } from '../format.js';
import { faultsAt } from './findings.js';
import { devicesOf, distinct, isOurs, type Place, placesOf, platformName } from './places.js';
import { copyOf, LEAST_CHANGE, type Speedup, speedupOf, timingsOf, workloadName } from './times.js';

export interface Change extends Speedup {
  readonly place: string;
  readonly backend: string;
  readonly workload: string;
  readonly before: Timing;
  readonly after: Timing;
  /** The least ratio that counts on this platform. */
  readonly noise: number;
}

export interface Comparison {
  readonly changes: readonly Change[];
  readonly newFaults: readonly string[];
  /** Devices whose outputs are no longer the same bits. */
  readonly newOutputs: readonly string[];
  readonly onlyBefore: readonly string[];
  readonly onlyAfter: readonly string[];
}

/** The share of the controls whose change is put down to the machine. The rest may be outliers. */
const CONTROLS_COVERED = 0.9;

/** With three samples a side, one pair of timings in ten is wholly apart by chance. With five, one in 126 is. */
const ENOUGH_SAMPLES = 5;

export const isTentative = ({ before, after }: Change): boolean =>
  Math.min(before.samples.length, after.samples.length) < ENOUGH_SAMPLES;

function pairedHeats(before: Platform, after: Platform): [Heat, Heat][] {
  return after.speed.flatMap((heat) => {
    const earlier = before.speed.find((other) => workloadName(other) === workloadName(heat));
    return earlier ? [[earlier, heat] as [Heat, Heat]] : [];
  });
}

/**
 * Samples of one run are closer to each other than to another run's. The peers and the copies did not change with
 * omnifft, so how far they moved shows how far the machine did.
 */
function noiseOf(platform: Platform, heats: readonly [Heat, Heat][]): number {
  const moves = heats.flatMap((pair) =>
    distinct(pair[1].measurements.map(({ contestant }) => contestant)).flatMap((name) => {
      const [before, after] = pair
        .map((heat) => timingsOf(heat, name))
        .map((timings) => timings && (isOurs(platform, name) ? copyOf(timings) : timings.run));
      return before?.best && after?.best ? [Math.max(before.best / after.best, after.best / before.best)] : [];
    }),
  );
  return Math.max(LEAST_CHANGE, moves.sort((a, b) => a - b)[Math.ceil(CONTROLS_COVERED * moves.length) - 1] ?? 0);
}

function changesOf(earlier: Place, { name: place, platform }: Place): Change[] {
  const heats = pairedHeats(earlier.platform, platform);
  const noise = noiseOf(platform, heats);
  return platform.backends.flatMap(({ name: backend }) =>
    heats.flatMap((pair) => {
      const [before, after] = pair.map((heat) => timingsOf(heat, backend)?.run);
      return before && after
        ? [
            {
              place,
              backend,
              workload: workloadName(pair[1]),
              before,
              after,
              noise,
              ...speedupOf(before, after, noise),
            },
          ]
        : [];
    }),
  );
}

/** Two lone runs are matched by platform, whatever their labels; merged files by label too. */
export function compare(before: Results, after: Results): Comparison {
  const byLabel = before.runs.length > 1 || after.runs.length > 1;
  const keyOf = ({ run, platform }: Place): string => JSON.stringify([byLabel && run.label, platformName(platform)]);
  const unmatched = placesOf(before);
  const pairs = placesOf(after).map((place) => {
    const at = unmatched.findIndex((other) => keyOf(other) === keyOf(place));
    return { place, earlier: at < 0 ? undefined : { ...unmatched.splice(at, 1)[0], name: place.name } };
  });
  const lostBackends = pairs.flatMap(({ place, earlier }) =>
    devicesOf(earlier ? [earlier] : []).filter(
      ({ backend }) => !place.platform.backends.some(({ name }) => name === backend.name),
    ),
  );
  const crashes = ({ runs }: Results) => runs.flatMap(({ missing }) => missing.filter(({ failed }) => failed));
  const newCrashes = crashes(after).filter(({ name }) => !crashes(before).some((crash) => crash.name === name));
  return {
    changes: pairs.flatMap(({ place, earlier }) => (earlier ? changesOf(earlier, place) : [])),
    newFaults: [
      ...newCrashes.map(({ name, reason }) => `${name}: ${reason}`),
      ...pairs.flatMap(({ place, earlier }) => {
        const known = new Set(earlier && faultsAt(earlier));
        return faultsAt(place).filter((fault) => !known.has(fault));
      }),
    ],
    newOutputs: pairs.flatMap(({ place, earlier }) =>
      devicesOf([place])
        .filter(({ backend }) => {
          const old = earlier?.platform.backends.find(({ name }) => name === backend.name)?.outputs ?? [];
          return backend.outputs.some(({ probe, base64 }) =>
            old.some((output) => output.probe === probe && output.base64 !== base64),
          );
        })
        .map(({ name }) => name),
    ),
    onlyBefore: [...unmatched, ...lostBackends].map(({ name }) => name),
    onlyAfter: pairs.filter(({ earlier }) => !earlier).map(({ place }) => place.name),
  };
}
