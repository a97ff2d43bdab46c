import type { OpenBackend, Settings, Strategy } from '../../contract/backend.js';
import type { Target, TileLimits } from '../../contract/target.js';
import type { Arithmetic } from '../../math/ring.js';
import type { PlannerOptions } from '../../planner/chooser.js';
import type { Recipe } from '../../planner/recipes/recipe.js';
import { ALL_RULES } from '../../planner/rules/all.js';
import { FFTError } from '../../support/errors.js';

/**
 * All that tuning may change. Each knob is one of a few values that the device offers, and only steers the planner
 * among plans that are all correct.
 */
export interface Knobs {
  readonly threads?: number;
  readonly strategy?: Strategy;
  /** A radix to favour. Its passes are priced low, so the planner takes it where it can. */
  readonly radix?: number;
  readonly radixOrder?: 'rising' | 'falling';
  /** Multiplies the target's limits on a tile. */
  readonly tileScale?: number;
  readonly workgroupSize?: number;
}

type KnobValues = { readonly [Knob in keyof Knobs]-?: readonly NonNullable<Knobs[Knob]>[] };

/** The share of its true cost that a pass of the favoured radix is charged. */
const FAVOURED_COST = 0.3;

/** The values that may be tried, in the order in which knobs are tuned. The caller's own settings are never overruled. */
export function knobValues({ backend, device }: OpenBackend, arithmetic: Arithmetic, settings: Settings): KnobValues {
  const { radices, tile } = device.target(arithmetic, settings);
  return {
    threads: device.threadCounts?.filter((count) => count <= (settings.threads ?? Infinity)) ?? [],
    strategy: settings.strategy ? [] : backend.capabilities.strategies,
    radix: radices,
    radixOrder: ['rising', 'falling'],
    // A CPU's cache block can be scaled either way. A GPU's workgroup memory can be used in part, but not exceeded.
    tileScale: tile?.nests ? [1 / 64, 1 / 4, 4] : [1 / 4, 1 / 2],
    workgroupSize: device.workgroupSizes ?? [],
  };
}

/** What the planner and the backend are told. */
export interface Configuration {
  readonly planner: PlannerOptions;
  readonly settings: Settings;
}

/** Gives the configuration for a device, from the settings that the caller gave. */
export type Configure = (opened: OpenBackend, arithmetic: Arithmetic, given: Settings) => Configuration;

/** Configures a plan by some knobs. That fails if the device does not offer one of their values. */
export function configureWith(knobs: Knobs): Configure {
  return (opened, arithmetic, given) => applyKnobs(knobs, opened, arithmetic, given);
}

function applyKnobs(knobs: Knobs, opened: OpenBackend, arithmetic: Arithmetic, given: Settings): Configuration {
  for (const [knob, value] of Object.entries(knobs)) {
    const offered: readonly unknown[] = knobValues(opened, arithmetic, given)[knob as keyof Knobs];
    if (!offered.includes(value)) throw new FFTError('UNSUPPORTED', `the device offers no ${knob} ${value}`);
  }
  const { radix, radixOrder, tileScale, ...forBackend } = knobs;
  const settings = { ...given, ...forBackend };
  const { strategy } = settings;
  const plain = opened.device.target(arithmetic, settings);
  if (!radix && !radixOrder && !tileScale) return { planner: { target: plain, rules: ALL_RULES, strategy }, settings };
  const target: Target = {
    ...plain,
    tile: plain.tile && scaledTile(plain.tile, tileScale ?? 1),
    passCost: (pass) => plain.passCost(pass) * (pass.radix === radix ? FAVOURED_COST : 1),
  };
  const revise = radixOrder && ((recipe: Recipe) => withRadicesSorted(recipe, radixOrder === 'rising' ? 1 : -1));
  return { planner: { target, rules: ALL_RULES, strategy, revise }, settings };
}

export function printKnobs(knobs: Knobs): string {
  return (
    Object.entries(knobs)
      .map((knob) => knob.join(' '))
      .join(', ') || 'the default plan'
  );
}

function scaledTile(tile: TileLimits, scale: number): TileLimits {
  const scaled = (limit: number): number => Math.max(Math.min(limit, 16), Math.floor(limit * scale));
  const { contiguous, strided, convolution, factor } = tile;
  return {
    ...tile,
    contiguous: scaled(contiguous),
    strided: scaled(strided),
    convolution: scaled(convolution),
    factor: scaled(factor),
  };
}

/** A chain of Cooley–Tukey passes computes the same transform with its radices in any order. */
function withRadicesSorted(recipe: Recipe, sign: number): Recipe {
  const chain: Recipe[] = [];
  let rest = recipe;
  for (; rest.rule === 'cooley-tukey' && rest.parts[0].rule === 'direct'; rest = rest.parts[1]) {
    chain.push(rest.parts[0]);
  }
  if (rest.rule !== 'direct') return { ...recipe, parts: recipe.parts.map((part) => withRadicesSorted(part, sign)) };
  return [...chain, rest]
    .sort((a, b) => sign * (a.length - b.length))
    .reduceRight((rows, columns) => ({
      rule: 'cooley-tukey',
      length: columns.length * rows.length,
      parts: [columns, rows],
    }));
}
