import { afterAll, describe, expect, test, vi } from 'vitest';
import { omnifftFunction } from '../dist/contestants/omnifft-function.js';
import { AUDIO_PEERS, PEERS } from '../dist/contestants/peers.js';
import { loadContestants, runBenchmark } from '../dist/index.js';
import { JsonProcess } from '../dist/node/json-process.js';
import { BRIEF_METHOD, workloadOf } from './helpers.js';

const NOT_FROM_NPM = ['fftw', 'scipy'];
const ANY_SHAPE = ['numpy-ts', 'fftw', 'scipy'];

const CASES = ['fft', 'rfft'].flatMap((kind) => [
  { ...workloadOf(kind, 'f32', [256]), able: [...ANY_SHAPE, 'pffft', 'fft.js'] },
  { ...workloadOf(kind, 'f32', [64], 3), able: [...ANY_SHAPE, 'pffft', 'fft.js'] },
  { ...workloadOf(kind, 'f64', [128]), able: [...ANY_SHAPE, 'fft.js'] },
  { ...workloadOf(kind, 'f32', [960]), able: [...ANY_SHAPE, 'pffft'] },
  // Complex is enough to show pffft refusing a factor of 7, and numpy-ts 1.4 gets the real f32 transform wrong.
  ...(kind === 'fft' ? [{ ...workloadOf(kind, 'f32', [224]), able: ANY_SHAPE }] : []),
  { ...workloadOf(kind, 'f32', [101]), able: ANY_SHAPE },
  { ...workloadOf(kind, 'f64', [36, 40]), able: ANY_SHAPE },
  { ...workloadOf(kind, 'f32', [8, 6], 3), able: ANY_SHAPE },
  { ...workloadOf(kind, 'f64', [3, 4, 5], 2), able: ANY_SHAPE },
]);

const loaded = await loadContestants(PEERS);
afterAll(() => loaded.close());

describe.each(loaded.records)('$name', ({ name, available, reason, remedy }) => {
  test('is installed', ({ skip }) => {
    const absence = `${reason}. To add it: ${remedy}`;
    if (!available && NOT_FROM_NPM.includes(name) && process.env.CI !== 'true') skip(absence);
    expect(available, absence).toBe(true);
  });

  test.runIf(available).each(CASES)('$precision $kind $shape, batch $batch', async ({ able, ...workload }) => {
    const { measurements } = await runBenchmark(
      { workload },
      new Map([[name, loaded.contestants.get(name)]]),
      BRIEF_METHOD,
    );
    expect(measurements).not.toHaveLength(0);
    for (const { status, reason } of measurements)
      expect(status, reason).toBe(able.includes(name) ? 'ok' : 'unsupported');
  });
});

test('the spectra pass their check, from the functions and from each peer that is installed', async () => {
  const audio = await loadContestants([omnifftFunction('0'), ...AUDIO_PEERS]);
  const contestants = new Map([...audio.contestants, ...[...loaded.contestants].filter(([name]) => name === 'scipy')]);
  const able = { melSpectrogram: ['librosa', 'meyda'], mfcc: ['librosa', 'meyda'], welch: ['scipy'] };
  try {
    expect([...contestants.keys()]).toEqual(expect.arrayContaining(['function', 'meyda']));
    for (const [kind, peers] of Object.entries(able)) {
      const workload = workloadOf(kind, 'f32', [3000]);
      const { measurements } = await runBenchmark({ workload }, contestants, BRIEF_METHOD);
      expect(measurements).toHaveLength(contestants.size);
      for (const { contestant, status, reason } of measurements)
        expect(status, reason).toBe(['function', ...peers].includes(contestant) ? 'ok' : 'unsupported');
    }
  } finally {
    await audio.close();
  }
});

test('with no Python, scipy is absent and says how to add it', async () => {
  vi.stubEnv('PYTHON', 'no-such-python');
  const { records } = await loadContestants(PEERS.filter(({ name }) => name === 'scipy'));
  vi.unstubAllEnvs();
  expect(records[0].available).toBe(false);
  expect(records[0].reason).toMatch(/no-such-python.*ENOENT/);
  expect(records[0].remedy).toContain('pip install scipy');
});

test('a worker that dies rejects its requests with its last line of standard error', async () => {
  const script = `process.stdin.once('data', () => { console.error('out of memory'); process.exit(1); })`;
  const worker = new JsonProcess(process.execPath, ['-e', script], process.env);
  await expect(worker.request({})).rejects.toThrow('out of memory');
  await expect(worker.request({})).rejects.toThrow('out of memory');
  await worker.close();
});
