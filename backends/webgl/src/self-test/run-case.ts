import { FFTError } from '@omnifft/core';
import { firstLineOf } from '@omnifft/core/backend';
import type { Texture } from '../gl/gpu-js.js';
import { TextureMap } from '../gl/texture-map.js';
import type { Textures } from '../gl/textures.js';
import { type RunTextures, ScheduleRunner } from '../runner.js';
import { scheduleOf } from '../schedule.js';
import type { Workarounds } from '../shader/workarounds.js';
import type { TestCase } from './cases.js';

/**
 * Runs a case on a context, and says what went wrong, or returns undefined if it passed. A lost context or a lack of
 * memory is thrown instead, because neither says anything about the feature under test.
 */
export function failureOfCase(testCase: TestCase, textures: Textures, workarounds: Workarounds): string | undefined {
  let received: Float32Array;
  try {
    received = resultOf(testCase, textures, workarounds);
  } catch (error) {
    if (error instanceof FFTError && error.code === 'UNSUPPORTED') return firstLineOf(error);
    throw error;
  }
  const { expected, tolerance } = testCase;
  let [squaredError, squaredNorm] = [0, 0];
  for (let at = 0; at < expected.length; at++) {
    squaredError += (received[at] - expected[at]) ** 2;
    squaredNorm += expected[at] ** 2;
  }
  const error = Math.sqrt(squaredError / squaredNorm);
  return error <= tolerance ? undefined : `a relative error of ${error.toPrecision(2)}`;
}

function resultOf({ plan, input, expected }: TestCase, textures: Textures, workarounds: Workarounds): Float32Array {
  const [from, to] = [plan.inputs[0].buffer, plan.outputs[0].buffer];
  const runner = new ScheduleRunner(scheduleOf(plan, textures.context.maxTexels, workarounds), textures);
  const live: RunTextures = new TextureMap();
  const result = new Float32Array(expected.length);
  try {
    textures.context.checked(() => {
      live.set(from, textures.upload(input, from.components));
      runner.draw(live);
      textures.download(live.get(to) as Texture, to.components, result);
    });
    return result;
  } finally {
    live.clear();
    runner.dispose();
  }
}
