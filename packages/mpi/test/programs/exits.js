// Rank 1 misbehaves in the way that the argument names, and no rank catches any error.
import { init } from '@omnifft/mpi';

const ending = process.argv[2];
const world = await init();
const endsBy = (name) => world.rank === 1 && ending === name;

const plan = await world.plan({ kind: 'fft', shape: endsBy('disagrees') ? [8, 9] : [8, 8] }, { backend: 'js' });
if (endsBy('throws')) throw new Error('the input file is missing');
if (!endsBy('returns')) {
  const onProgress = () => endsBy('exits') && process.exit(0);
  await plan.run(new Float32Array(plan.inputLength), undefined, { onProgress });
  console.log('finished');
}
