import type { Access, Leaf } from '@omnifft/core/backend';
import { loadsIn } from '@omnifft/core/ir';
import { loopsOfStage } from '../shader/draw.js';
import { isInvertible } from '../shader/invert.js';
import { TARGET } from '../target.js';
import {
  arithmeticCase,
  butterflyCase,
  guardsCase,
  indexTableCase,
  overlappingWritesCase,
  type TestCase,
} from './cases.js';

/** Something that shaders do, and that a driver could get wrong without raising an error. */
export interface Feature {
  /** For messages. */
  readonly name: string;
  isUsedBy(stage: Leaf): boolean;
  testCase(): TestCase;
}

/** A context that fails long butterflies is still planned for, with radices up to this. */
export const LARGEST_SHORT_RADIX = 4;

const writesOf = (stage: Leaf): Access[] => stage.writes.map(({ access }) => access);

export const LONG_BUTTERFLIES: Feature = {
  name: 'long butterflies',
  isUsedBy: (stage) => stage.kind === 'butterfly' && stage.point.extent > LARGEST_SHORT_RADIX,
  testCase: () => butterflyCase(Math.max(...TARGET.radices)),
};

export const INDEX_TABLES: Feature = {
  name: 'index tables',
  isUsedBy: (stage) => loadsIn(stage).some(({ gather }) => gather),
  testCase: indexTableCase,
};

/** From the most basic up, so that the first to fail is the likeliest cause. */
export const FEATURES: readonly Feature[] = [
  { name: 'float32 arithmetic', isUsedBy: () => true, testCase: arithmeticCase },
  {
    name: 'butterflies and twiddles',
    isUsedBy: ({ kind }) => kind === 'butterfly',
    testCase: () => butterflyCase(LARGEST_SHORT_RADIX),
  },
  LONG_BUTTERFLIES,
  {
    name: 'guards',
    isUsedBy: (stage) => [...loadsIn(stage), ...writesOf(stage)].some(({ guards }) => guards.length > 0),
    testCase: guardsCase,
  },
  {
    name: 'overlapping writes',
    isUsedBy: (stage) => writesOf(stage).some((access) => !isInvertible(access, loopsOfStage(stage))),
    testCase: overlappingWritesCase,
  },
  INDEX_TABLES,
];
