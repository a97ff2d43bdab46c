import { geometricMean } from '@omnifft/bench';
import type { Heat, Platform } from '../format.js';
import { distinct, isOurs, type Place } from './places.js';
import { copyOf, lengthOf, timingsOf } from './times.js';

/** The library as a whole: its fastest backend for each workload. */
export const LIBRARY = 'omnifft';

export interface Efficiency {
  /** Against the fastest implementation on the platform. */
  readonly application: number;
  /** Against a copy of the same bytes. */
  readonly architectural: number;
}

export interface PlatformSet {
  readonly name: string;
  readonly places: readonly Place[];
  /** Those that every one of the platforms ran. */
  readonly lengths: readonly number[];
}

const SETS: readonly (readonly [string, (platform: Platform) => boolean])[] = [
  ['All', () => true],
  ['CPUs', ({ api }) => api === 'cpu'],
  ['WebGPU', ({ api }) => api === 'webgpu'],
  ['Hardware GPUs', ({ processor }) => processor === 'gpu'],
  ['All hardware', ({ processor }) => processor === 'gpu' || processor === 'cpu'],
];

/** Leaves out a set that is empty, or the same as an earlier one. */
export function platformSets(all: readonly Place[]): PlatformSet[] {
  const sets: PlatformSet[] = [];
  for (const [title, holds] of SETS) {
    const places = all.filter(({ platform }) => holds(platform));
    const isSame = (other: PlatformSet): boolean =>
      other.places.length === places.length && other.places.every((place) => places.includes(place));
    if (places.length === 0 || sets.some(isSame)) continue;
    const ran = places.map(({ platform }) => platform.speed.map(lengthOf));
    const software = places.filter(({ platform }) => platform.processor === 'software').length;
    const name = software === 0 ? title : `${title} (${software === places.length ? '' : 'with '}software)`;
    sets.push({ name, places, lengths: ran[0].filter((length) => ran.every((lengths) => lengths.includes(length))) });
  }
  return sets;
}

/** The library, its backends, and then the peers. */
export function applicationsOf(places: readonly Place[]): string[] {
  const present = places.flatMap(({ platform }) => platform.contestants).filter(({ available }) => available);
  return distinct([LIBRARY, ...present.toSorted((a, b) => Number(b.ours) - Number(a.ours)).map(({ name }) => name)]);
}

/** Infinity unless it gave the right result. A backend that failed conformance has not. */
function secondsOf(platform: Platform, heat: Heat, application: string): number {
  const unsound = platform.backends
    .filter(({ conformance }) => conformance.failures.length > 0)
    .map(({ name }) => name);
  const names = heat.measurements
    .map(({ contestant }) => contestant)
    .filter(
      (name) => (application === LIBRARY ? isOurs(platform, name) : name === application) && !unsound.includes(name),
    );
  return Math.min(...names.map((name) => timingsOf(heat, name)?.run.best ?? Infinity));
}

/** The geometric mean over the lengths, and so zero if the application cannot do one of them. */
export function efficiencyOf(platform: Platform, application: string, lengths: readonly number[]): Efficiency {
  const heats = platform.speed.filter((heat) => lengths.includes(lengthOf(heat)));
  const against = (ideal: (heat: Heat) => number[]): number =>
    geometricMean(
      heats.map((heat) => {
        const [seconds, least] = [secondsOf(platform, heat, application), Math.min(...ideal(heat))];
        return seconds === Infinity ? 0 : least === Infinity ? Number.NaN : Math.min(1, least / seconds);
      }),
    );
  return {
    application: against((heat) => heat.measurements.map(({ contestant }) => secondsOf(platform, heat, contestant))),
    architectural: against(({ measurements }) =>
      measurements.flatMap(({ timings }) => (timings && copyOf(timings)?.best) ?? []),
    ),
  };
}

/** Pennycook, Sewall and Lee: the harmonic mean, which is zero if any platform is unsupported. */
export function scoreOf({ places, lengths }: PlatformSet, application: string): Efficiency {
  const each = places.map(({ platform }) => efficiencyOf(platform, application, lengths));
  const mean = (kind: keyof Efficiency): number =>
    each.length / each.reduce((sum, efficiency) => sum + 1 / efficiency[kind], 0);
  return { application: mean('application'), architectural: mean('architectural') };
}
