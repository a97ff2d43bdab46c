import type { Backend, Capabilities, Precision } from '@omnifft/core';
import { checkBackend } from './arguments.js';
import { convolution, directConvolution } from './family/convolution.js';
import { features } from './family/features.js';
import { hilbert, resample } from './family/fourier-series.js';
import { frames } from './family/frames.js';
import { hankel } from './family/hankel.js';
import { poisson } from './family/poisson.js';
import { trig } from './family/trig.js';
import { welch } from './family/welch.js';
import { identities } from './groups/identities.js';
import { kinds } from './groups/kinds.js';
import { axes, strides } from './groups/layouts.js';
import { largeLengths, smallLengths } from './groups/lengths.js';
import { nonFinite } from './groups/non-finite.js';
import { inPlace, operands } from './groups/operands.js';
import { order } from './groups/order.js';
import { plans } from './groups/plans.js';
import { range } from './groups/range.js';
import { refusals } from './groups/refusals.js';
import { strategies } from './groups/strategies.js';
import { PRECISIONS } from './harness/precisions.js';
import type { Group, Scenario } from './harness/scenario.js';
import { type ModularCase, modularCases } from './modular/cases.js';
import type { CaseInfo } from './report.js';

const GROUPS: readonly Group[] = [
  smallLengths,
  identities,
  kinds,
  axes,
  strides,
  operands,
  inPlace,
  order,
  nonFinite,
  range,
  plans,
  refusals,
  strategies,
  largeLengths,
  trig,
  convolution,
  directConvolution,
  hilbert,
  resample,
  hankel,
  frames,
  features,
  welch,
  poisson,
];

export type Case = FloatCase | ModularCase;

/** One scenario at one floating-point precision and one strategy. */
export interface FloatCase {
  readonly info: CaseInfo & { readonly precision: Precision };
  readonly scenario: Scenario;
  /** The size in bytes of the case's input or output, whichever is larger. */
  readonly arrayBytes: number;
}

export function casesOf(capabilities: Capabilities): Case[] {
  return [...floatCases(capabilities), ...modularCases(capabilities)];
}

/** The cases of one scenario are kept adjacent, because the oracle caches only its last result. */
function floatCases(capabilities: Capabilities): FloatCase[] {
  return GROUPS.flatMap((group) =>
    group.scenarios(capabilities).flatMap((scenario) => {
      const { name, size } = scenario;
      const forced = group.forcesStrategies ? capabilities.strategies : (['default'] as const);
      return capabilities.precisions
        .filter((precision) => precision !== 'modular')
        .flatMap((precision) =>
          forced.map((strategy) => ({
            info: { group: group.name, name, precision, strategy, length: size.length },
            scenario,
            arrayBytes: size.scalars * PRECISIONS[precision].HostArray.BYTES_PER_ELEMENT,
          })),
        );
    }),
  );
}

/** Lists the cases that apply to a backend's capabilities, in the order that they run, without opening a device. */
export function listCases(backend: Backend): CaseInfo[] {
  checkBackend(backend);
  return casesOf(backend.capabilities).map(({ info }) => info);
}
