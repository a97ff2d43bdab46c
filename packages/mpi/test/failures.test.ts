import { beforeAll, describe, expect, test } from 'vitest';
import { MPICH, OPEN_MPI, STANDARD_ABI } from '../../../scripts/devices/mpi.devices.js';
import { lacks, launch, reportOf } from './launch.js';

describe.skipIf(lacks(OPEN_MPI))('on four ranks', () => {
  let report = {};
  beforeAll(async () => {
    report = await reportOf(OPEN_MPI, 4, 'failures');
  });

  test.each([
    ['shape', /rank 0 is planning fft f64 of \[12, 6, 4\].* but rank 1 is planning fft f64 of \[12, 6, 5\]/],
    ['exchange', /rank 0 is planning .*collective.* but rank 1 is planning .*ring/],
    ['call', /rank 0 is planning .* but rank 1 is gathering/],
    ['plan', /rank 0 is running plan 4 .* but rank 1 is running plan 5/],
  ])('every rank rejects when they disagree on the %s', (name, message) => {
    const error = { name: 'FFTError', code: 'INVALID_ARGUMENT', message: expect.stringMatching(message) };
    expect(report[name]).toEqual([error, error, error, error]);
  });

  test.each([
    ['spec', { code: 'INVALID_ARGUMENT' }, "received 'dct'"],
    ['option', { code: 'INVALID_ARGUMENT' }, "unknown key 'bakend'"],
    ['backend', { code: 'INVALID_ARGUMENT' }, "received 'abacus'"],
    ['value', { code: 'INVALID_ARGUMENT' }, 'received a function'],
    ['array', { code: 'INVALID_ARGUMENT' }, 'a Float64Array of 144 values'],
    ['disposed', { code: 'DISPOSED' }, 'disposed'],
    ['planning aborted', { name: 'AbortError' }, 'aborted'],
    ['callback', { name: 'TypeError' }, 'no bar to draw'],
    ['timer', { name: 'TimeoutError' }, 'late'],
    ...['collective', 'ring', 'two-step'].flatMap((exchange) => [
      [`${exchange}: device`, { name: 'RangeError' }, 'the device caught fire'],
      [`${exchange}: abort`, { name: 'AbortError' }, 'enough'],
    ]),
  ])('every rank rejects when one fails: %s', (name, kind, text) => {
    const { message } = report[name][1];
    expect(message).toContain(text);
    const relayed = { ...kind, message: `rank 1 failed: ${message}` };
    expect(report[name]).toMatchObject([relayed, kind, relayed, relayed]);
  });

  test('a problem too large for the machine is refused', () => {
    for (const outcome of report.size) expect(outcome.code).toBe('TOO_LARGE');
  });

  test.each(['collective', 'ring', 'two-step'])('a %s plan works after failed runs', (exchange) => {
    const [first, ...others] = report[`${exchange}: afterwards`];
    expect(first.value).toBeCloseTo(2 * 12 * 6 * 4, 9);
    for (const { value } of others) expect(value).toBeCloseTo(0, 9);
  });

  test('progress counts up to its total', () => {
    for (const { value: calls } of report.progress) {
      expect(calls.length).toBeGreaterThan(5);
      expect(calls).toEqual(calls.map((_, index) => ({ task: 'run', done: index + 1, total: calls.length })));
    }
  });

  test('timing reports each exchange', () => {
    const exchanges = ['collective', 'ring', 'two-step'];
    const calls = exchanges.map((detail, index) => ({ task: 'measure', done: index + 1, total: 3, detail }));
    for (const { value } of report.timing) expect(value).toEqual(calls);
  });

  test('runs execute in the order called, and finish even if dispose() follows them', () => {
    expect(report.queued[0].value).toEqual([288, 576]);
  });

  test('explain() tells why the exchange was chosen, with the same timings on all ranks', () => {
    const [modelled, timed] = report.explain[0].value;
    expect(modelled).toContain("the cost model's choice");
    const [line] = timed.match(/exchange: .*by timing collective at .* ring at .* two-step at .*/);
    for (const { value } of report.explain) expect(value[1]).toContain(line);
  });
});

describe.each([OPEN_MPI, MPICH, STANDARD_ABI])('a job on $name ends with a message', (device) => {
  test.skipIf(lacks(device)).each([
    ['throws', /rank 1 of 2 threw Error: the input file is missing\n\s+at .*exits\.js/],
    ['disagrees', /the ranks disagree: .*\[8, 8\].*\[8, 9\]/],
    ['returns', /rank 0 is running plan 1 .* but rank 1 is exiting/],
    ['exits', /rank 1 of 2 exited in the middle of a collective operation/],
  ])('if a rank %s', async (ending, message) => {
    const { status, stdout, stderr } = await launch(device, 2, 'packages/mpi/test/programs/exits.js', [ending]);
    expect(stderr).toMatch(message);
    expect(stdout).not.toContain('finished');
    expect(status).not.toBe(0);
  });
});

test.skipIf(lacks(OPEN_MPI))('a library that cannot be loaded is named, with the remedy', async () => {
  const env = { OMNIFFT_MPI_LIBRARY: '/nowhere/libmpi.so' };
  const { status, stderr } = await launch(OPEN_MPI, 1, 'packages/mpi/test/programs/exits.js', [], env);
  expect(stderr).toMatch(/found no MPI library \(\/nowhere\/libmpi.so: .*set OMNIFFT_MPI_LIBRARY/);
  expect(status).not.toBe(0);
});

test.skipIf(lacks(OPEN_MPI) || lacks(MPICH))(
  "another launcher's library is refused, not run as lone ranks",
  async () => {
    const env = { OMNIFFT_MPI_LIBRARY: 'libmpich.so.12', UCX_TLS: 'self,sm' };
    const { status, stderr } = await launch(OPEN_MPI, 2, 'packages/mpi/test/programs/exits.js', [], env);
    expect(stderr).toMatch(/2 ranks were launched but MPICH .* sees 1/);
    expect(status).not.toBe(0);
  },
);

test.skipIf(lacks(MPICH))('loading MPI takes nothing from a C heap that cannot grow', async () => {
  // Stops malloc from trimming the heap, which would shrink it legitimately and be mistaken for the fault.
  const env = { MALLOC_TRIM_THRESHOLD_: String(2 ** 30) };
  expect(await reportOf(MPICH, 1, 'blocked-heap', [], env)).toBe(0);
});

test.skipIf(lacks(MPICH))('a job that disposes of nothing ends quietly', async () => {
  const outcome = await launch(MPICH, 2, 'packages/mpi/test/programs/exits.js');
  expect(outcome).toEqual({ status: 0, stdout: 'finished\nfinished\n', stderr: '' });
});
