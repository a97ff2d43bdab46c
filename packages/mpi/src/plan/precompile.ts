import { FFTError } from '@omnifft/core';
import { checkKeys } from '@omnifft/core/internal';
import { decompositionOf } from '../layout/decomposition.js';
import { stagesOf } from '../layout/stage.js';
import { problemOf } from '../problem.js';
import { checkCount, SHARED_KEYS, settingsOf } from '../settings.js';
import type { DistributedSpec, LocalOptions, SharedOptions } from '../types.js';
import { choose } from './choose.js';
import { LocalTransform } from './local-transform.js';

/** The options of a rank's local plans that can change the code that `native` compiles. */
const CODE_KEYS = ['strategy', 'threads', 'memoryLimit'] as const;

type PrecompileOptions = SharedOptions & Pick<LocalOptions, (typeof CODE_KEYS)[number]> & { readonly ranks: number };

/**
 * Puts in `native`'s cache every local plan that a job of this many ranks will need, so that the job never has to start
 * the C compiler. It needs no MPI.
 */
export async function precompile(spec: DistributedSpec, options: PrecompileOptions): Promise<void> {
  const problem = problemOf(spec);
  checkKeys('the options', options, ['ranks', ...SHARED_KEYS, ...CODE_KEYS]);
  const ranks = checkCount('ranks', options.ranks);
  const settings = settingsOf(problem, options, ranks);
  if (settings.effort === 'measure') {
    const reason = 'what it compiles depends on its timings';
    throw new FFTError('UNSUPPORTED', `effort 'measure' cannot be precompiled, since ${reason}; use 'estimate'`);
  }
  const { grid } = choose(problem, settings, ranks);
  const decomposition = decompositionOf(problem, grid);
  const { strategy, threads, memoryLimit } = options;
  // The shares of an axis have at most two lengths, and the longer come first. So the ranks at the four corners of the
  // grid have, among them, every shape of box that any rank has.
  const corners = new Set([0, grid[1] - 1, ranks - grid[1], ranks - 1]);
  for (const stage of stagesOf(problem, decomposition, settings)) {
    for (const rank of corners) {
      const transform = new LocalTransform(stage, rank);
      try {
        await transform.prepare(
          problem,
          decomposition,
          { backend: 'native', strategy, threads, memoryLimit },
          undefined,
        );
        for (const explanation of transform.explanations()) checkCached(explanation);
      } finally {
        transform.dispose();
      }
    }
  }
}

/** `native` still makes a plan when its cache is unusable, and reports that only in the plan's `explain()`. */
function checkCached(explanation: string): void {
  const reason = explanation.match(/not cached \((.*)\)/)?.[1];
  if (reason === undefined) return;
  const remedy = 'set XDG_CACHE_HOME to a folder of your own, here and in the job';
  throw new FFTError('BACKEND_UNAVAILABLE', `native cannot use its cache (${reason}); ${remedy}`);
}
