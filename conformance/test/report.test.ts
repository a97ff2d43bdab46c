import { listCases, runConformance } from '@omnifft/conformance';
import { FFTError } from '@omnifft/core';
import { js } from '@omnifft/js';
import { expect, test } from 'vitest';
import { queued, wrapped } from './wrappers.js';

function named(...names) {
  return ({ group, name }) => group.endsWith('lengths') && names.includes(name);
}

test('the cases follow from the capabilities', () => {
  const cases = listCases(wrapped(js, { capabilities: { precisions: ['f64'], strategies: ['six-step'] } }));
  expect(new Set(cases.map(({ precision }) => precision))).toEqual(new Set(['f64']));
  expect(new Set(cases.map(({ strategy }) => strategy))).toEqual(new Set(['default', 'six-step']));
  expect(listCases({ ...js, name: 'another' })).toEqual(listCases(js));
});

test('no two cases have the same identity', () => {
  const identities = listCases(js).map((info) => JSON.stringify(info));
  expect(identities.filter((identity, at) => identities.indexOf(identity) !== at)).toEqual([]);
});

test('the report is plain data, with the bounds of each precision', async () => {
  const progress = [];
  const onProgress = (_, done, total) => progress.push(`${done}/${total}`);
  const report = await runConformance(js, { filter: named('fft 2', 'fft 256'), onProgress });
  expect(JSON.parse(JSON.stringify(report))).toStrictEqual(report);
  expect(report.totals).toEqual({ passed: 4, failed: 0, omitted: 0, filtered: listCases(js).length - 4 });
  expect(progress).toEqual(['1/4', '2/4', '3/4', '4/4']);
  expect(Object.fromEntries(report.cases.map(({ name, precision, bound }) => [`${name} ${precision}`, bound]))).toEqual(
    {
      'fft 2 f32': 2 * 2 ** -23 * Math.sqrt(2),
      'fft 2 f64': 2 * 2 ** -52 * Math.sqrt(2),
      'fft 256 f32': 2 * 2 ** -23 * Math.sqrt(8),
      'fft 256 f64': 2 * 2 ** -52 * Math.sqrt(8),
    },
  );
});

test("a case's data depends on the seed, and not on which other cases run", async () => {
  const lastError = async (seed, ...names) =>
    (await runConformance(js, { seed, filter: named(...names) })).cases.at(-1).error;
  expect(await lastError(5, 'fft 99', 'fft 100')).toBe(await lastError(5, 'fft 100'));
  expect(await lastError(6, 'fft 100')).not.toBe(await lastError(5, 'fft 100'));
});

test('cases that are too long to run are listed with the reason', async () => {
  const backend = wrapped(js, { capabilities: { precisions: ['f64'], maxArrayBytes: 16 * 1024 } });
  const report = await runConformance(backend, { maxLength: 512, filter: named('fft 512', 'fft 1024', 'fft 2048') });
  expect(report.cases).toMatchObject([{ name: 'fft 512', passed: true }]);
  expect(report.omitted).toMatchObject([
    { name: 'fft 1024', reason: 'maxLength' },
    { name: 'fft 2048', reason: 'maxArrayBytes' },
  ]);
});

test('an unavailable backend fails with its reason', async () => {
  const open = () => Promise.reject(new FFTError('BACKEND_UNAVAILABLE', 'no adapter'));
  const report = await runConformance({ ...js, open });
  expect(report).toMatchObject({ passed: false, totals: { passed: 0, failed: listCases(js).length } });
  expect(report.cases[0].failure).toEqual({ check: 'available', message: 'BACKEND_UNAVAILABLE: no adapter' });
});

test('a run of no cases is not a pass', async () => {
  expect((await runConformance(js, { filter: () => false })).passed).toBe(false);
});

const refusalOf = (text) => expect.objectContaining({ code: 'INVALID_ARGUMENT', message: expect.stringMatching(text) });

test.each([
  [null, /^options .* null$/],
  [{ seed: 0.5 }, /^seed .* 0.5$/],
  [{ maxLength: 0 }, /^maxLength .* 0$/],
  [{ maxLength: '64' }, /^maxLength .* '64'$/],
  [{ maxlength: 64 }, /'maxlength'$/],
  [{ filter: 'kinds' }, /^filter .* 'kinds'$/],
  [{ onProgress: true }, /^onProgress .* true$/],
])('the options %o are refused', async (options, text) => {
  await expect(runConformance(js, options)).rejects.toEqual(refusalOf(text));
});

test.each(['js', undefined, { name: 'js' }])('%o is refused as a backend', async (backend) => {
  await expect(runConformance(backend)).rejects.toEqual(refusalOf(/^backend must/));
  expect(() => listCases(backend)).toThrow(refusalOf(/^backend must/));
});

test('an asynchronous backend with one precision passes', async () => {
  const groups = ['operands', 'in-place', 'plans', 'refusals'];
  const report = await runConformance(queued(js), { maxLength: 256, filter: ({ group }) => groups.includes(group) });
  expect(report.cases.filter(({ passed }) => !passed)).toEqual([]);
  expect(report.cases.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['UNSUPPORTED: runSync', 'UNSUPPORTED: f64', 'fft 256: resident to resident']),
  );
});
