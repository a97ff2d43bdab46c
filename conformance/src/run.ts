import type { Backend } from '@omnifft/core';
import { type ConformanceOptions, checkBackend, checkOptions } from './arguments.js';
import { type Case, casesOf } from './catalogue.js';
import { CaseContext } from './harness/case-context.js';
import { describeError, Failure } from './harness/failure.js';
import { randomSource } from './harness/signals.js';
import { Oracle } from './oracle/oracle.js';
import type { CaseInfo, CaseResult, ConformanceReport, OmittedCase } from './report.js';

/** Runs the suite, one case at a time. Whatever the backend gets wrong or throws goes in the report. */
export async function runConformance(backend: Backend, options: ConformanceOptions = {}): Promise<ConformanceReport> {
  checkBackend(backend);
  const { filter, seed, maxLength, onProgress } = checkOptions(options);

  const all = casesOf(backend.capabilities);
  const selected: Case[] = [];
  const omitted: OmittedCase[] = [];
  for (const candidate of all.filter(({ info }) => filter(info))) {
    const { info, arrayBytes } = candidate;
    if (arrayBytes > backend.capabilities.maxArrayBytes) omitted.push({ ...info, reason: 'maxArrayBytes' });
    else if (info.length > maxLength) omitted.push({ ...info, reason: 'maxLength' });
    else selected.push(candidate);
  }

  const opened = await open(backend);
  const oracle = new Oracle();
  const cases: CaseResult[] = [];
  for (const current of selected) {
    const result =
      opened instanceof Failure ? failed(current.info, opened) : await runCase(backend, current, oracle, seed);
    cases.push(result);
    await onProgress(result, cases.length, selected.length);
  }

  const passed = cases.filter((result) => result.passed).length;
  const filtered = all.length - selected.length - omitted.length;
  return {
    backend: backend.name,
    ...(opened instanceof Failure ? {} : opened),
    seed,
    passed: passed > 0 && passed === cases.length,
    totals: { passed, failed: cases.length - passed, omitted: omitted.length, filtered },
    cases,
    omitted,
  };
}

async function open(backend: Backend): Promise<{ device: string } | Failure> {
  try {
    return { device: (await backend.open()).description };
  } catch (thrown) {
    return new Failure('available', describeError(thrown));
  }
}

async function runCase(backend: Backend, current: Case, oracle: Oracle, seed: number): Promise<CaseResult> {
  const { info } = current;
  const random = randomSource(`${seed} ${info.group} ${info.name}`);
  try {
    if (!('scenario' in current)) {
      await current.run(backend, random);
      return { ...info, passed: true };
    }
    const context = new CaseContext(backend, current.info, oracle, random);
    const measured = await current.scenario.run(context).finally(() => context.disposePlans());
    if (!measured || measured.error <= measured.bound) return { ...info, passed: true, ...measured };
    const message = `the error is ${measured.error.toExponential(2)}; the bound is ${measured.bound.toExponential(2)}`;
    // JSON has no Infinity or NaN.
    return { ...failed(info, new Failure('accuracy', message)), ...(Number.isFinite(measured.error) && measured) };
  } catch (thrown) {
    return failed(info, thrown instanceof Failure ? thrown : new Failure('exception', describeError(thrown)));
  }
}

function failed(info: CaseInfo, { check, message }: Failure): CaseResult {
  return { ...info, passed: false, failure: { check, message } };
}
