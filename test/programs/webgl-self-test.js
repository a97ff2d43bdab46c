// Runs plans on real contexts whose shaders or readbacks have been corrupted, as a faulty driver would corrupt them.
import { createPlan } from '@omnifft/core';
import { watchedBackend } from './webgl-harness.js';

const fft = (length) => ({ kind: 'fft', shape: [length] });
const [SMALL, LARGE] = [fft(62), fft(2 ** 17)];
/** Primes that are planned with an index table (Rader) and with guards (Bluestein). */
const [RADER, BLUESTEIN] = [fft(257), fft(1019)];
/** A DCT-IV of odd length has no algorithm without index tables. */
const ODD_DCT = { kind: 'dct', type: 4, shape: [15] };

const miscompiling = (pattern, replacement) => (gl) => {
  const shaderSource = gl.shaderSource.bind(gl);
  gl.shaderSource = (shader, source) => shaderSource(shader, source.replace(pattern, replacement));
};

function withShortReadback(gl) {
  const { readPixels } = gl;
  gl.readPixels = (...values) => {
    readPixels(...values);
    values.at(-1).fill(0, 2 ** 18);
  };
}

const QUOTIENT = /float guess = floor\(dividend \* reciprocal\);/;
const TABLE_ENTRY = /(\* fetchAt\(.*?\))\.x/g;

/** For each fault, how to cause it, and the plans to try. */
const FAULTS = {
  // Products keep 19 bits after the point.
  coarseProducts: [miscompiling(/return (vec2\(a\.x \* b\.x.*);/, 'return floor($1 * 524288.0) / 524288.0;'), SMALL],
  lostConjugate: [miscompiling(/vec2\(1\.0, -1\.0\)/g, 'vec2(1.0)'), SMALL],
  lostTerm: [miscompiling('float point = 0.0', 'float point = 1.0'), SMALL],
  shortLoops: [miscompiling('point < 1000.0', 'point < 16.0'), SMALL],
  wrongQuotients: [miscompiling(QUOTIENT, '$& if (dividend == 5.0 * divisor) return 4.0;'), SMALL],
  wrongLargeQuotients: [miscompiling(QUOTIENT, 'dividend = min(dividend, 65504.0); $&'), SMALL, LARGE],
  wrongComparison: [miscompiling(/all\(lessThan\(/g, 'all(greaterThan('), SMALL],
  coarseCoordinates: [miscompiling('float row = floor(rows);', 'float row = min(floor(rows), 127.0);'), SMALL, LARGE],
  shortReadback: [withShortReadback, SMALL, LARGE],
  oneSidedGuards: [miscompiling('index >= 0.0 && index < limit', 'index >= 0.0'), SMALL, BLUESTEIN],
  wrongIndexTables: [miscompiling(TABLE_ENTRY, '$1.y'), RADER, ODD_DCT],
  rejectedIndexTables: [miscompiling(TABLE_ENTRY, '$1.nonsense'), RADER],
};

/** Whether an `fft` of two impulses is right, and the failed self-tests in `explain()`; or else why planning failed. */
async function outcomeOf(backend, spec) {
  let plan;
  try {
    plan = await createPlan(backend, spec);
  } catch (error) {
    return `${error.code}: ${error.message}`;
  }
  if (spec.kind !== 'fft') return 'planned';
  const [length] = spec.shape;
  const input = new Float32Array(2 * length);
  input[2] = input[2 * length - 2] = 0.5;
  const output = await plan.run(input);
  const exact = (at) => (at % 2 === 0 ? Math.cos((Math.PI * at) / length) : 0);
  const failed = plan.explain().match(/self-test failed.*/g) ?? [];
  plan.dispose();
  return { isRight: output.every((value, at) => Math.abs(value - exact(at)) < 2e-6), failed };
}

async function outcomesOf(backend, specs) {
  const outcomes = [];
  for (const spec of specs) outcomes.push(await outcomeOf(backend, spec));
  return outcomes;
}

async function onSoundContext() {
  const { backend, record } = watchedBackend();
  const specs = [SMALL, LARGE, RADER, BLUESTEIN];
  const outcomes = await outcomesOf(backend, specs);
  const before = record.readbacks;
  for (const spec of specs) (await createPlan(backend, spec)).dispose();
  return { outcomes, readbacksOfRepeat: record.readbacks - before, liveTextures: record.textures.size };
}

export default async function main() {
  const results = { sound: await onSoundContext() };
  for (const [name, [onContext, ...specs]] of Object.entries(FAULTS)) {
    const { backend, record } = watchedBackend({ onContext });
    results[name] = await outcomesOf(backend, specs);
    // A browser allows few contexts at once.
    record.gl.getExtension('WEBGL_lose_context')?.loseContext();
  }
  return results;
}
