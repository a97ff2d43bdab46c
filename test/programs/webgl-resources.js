import { createPlan } from '@omnifft/core';
import { failureOf, watchedBackend } from './webgl-harness.js';

const ramp = (length) => Float32Array.from({ length }, (_, at) => at + 1);
const LONG = { kind: 'fft', shape: [16384] };

async function kernelsAreShared({ backend, record }) {
  (await createPlan(backend, { kind: 'fft', shape: [64] })).dispose();
  const before = record.compiles;
  for (const shape of [[256], [1000], [4096], [7, 360], [32, 32]]) {
    const plan = await createPlan(backend, { kind: 'fft', shape });
    await plan.run(plan.buffers().input);
    plan.dispose();
  }
  return { compiledFirst: before > 0, compiledSince: record.compiles - before };
}

async function transfersOfARun({ backend, record }) {
  const plan = await createPlan(backend, LONG);
  const { uploads, readbacks } = record;
  await plan.run(ramp(2 * 16384));
  plan.dispose();
  return { uploads: record.uploads - uploads, readbacks: record.readbacks - readbacks };
}

/** Makes runs of every sort, some of them aborted or outliving their plan, and counts the textures that leak. */
async function texturesLeft({ backend, record }) {
  const before = record.textures.size;
  const plan = await createPlan(backend, { kind: 'rfft', shape: [3, 74], axes: [1] });
  const { input, output } = plan.buffers();
  const runAll = async () => {
    await input.write(ramp(input.length));
    await Promise.all([plan.run(input, output), plan.run(ramp(input.length)), plan.run(output, output)]);
    await output.read();
    return record.textures.size;
  };
  const growth = -(await runAll()) + (await runAll());
  plan.dispose();

  const long = await createPlan(backend, LONG);
  const controller = new AbortController();
  const aborted = failureOf(() => long.run(ramp(2 * 16384), undefined, { signal: controller.signal }));
  const orphaned = long.run(new Float32Array(2 * 16384).fill(1));
  controller.abort(new RangeError('enough'));
  long.dispose();
  return { growth, aborted: await aborted, orphanedSum: (await orphaned)[0], left: record.textures.size - before };
}

/** A resident array of real values, of odd length, serves as the complex output of a shorter plan. */
async function borrowedBuffer({ backend }) {
  const owner = await createPlan(backend, { kind: 'rfft', shape: [7] });
  const borrower = await createPlan(backend, { kind: 'fft', shape: [2] });
  const { input } = owner.buffers();
  await input.write(ramp(7));
  await borrower.run(input, input);
  const values = [...(await input.read())];
  const [sum] = await owner.run(input);
  owner.dispose();
  borrower.dispose();
  return { values, sum };
}

async function outOfMemory({ backend, record }) {
  const { gl, textures } = record;
  const runOutOnce = () => {
    const { getError } = gl;
    gl.getError = () => {
      gl.getError = getError;
      return gl.OUT_OF_MEMORY;
    };
  };
  const before = textures.size;
  runOutOnce();
  const planning = await failureOf(() => createPlan(backend, { kind: 'fft', shape: [64] }));
  const plan = await createPlan(backend, { kind: 'fft', shape: [64] });
  runOutOnce();
  const running = await failureOf(() => plan.run(ramp(128)));
  const [sum] = await plan.run(ramp(128));
  plan.dispose();
  return { planning, running, sum, left: textures.size - before };
}

export default async function main() {
  const watched = watchedBackend();
  return {
    kernels: await kernelsAreShared(watched),
    transfers: await transfersOfARun(watched),
    textures: await texturesLeft(watched),
    borrowed: await borrowedBuffer(watched),
    outOfMemory: await outOfMemory(watched),
    liveTextures: watched.record.textures.size,
  };
}
