// The flags that several commands share. Values that only the library can judge, such as the names of backends, are
// passed on unchecked.
import { Option } from 'commander';
import type { PlanOptions, PlanSpec } from 'omnifft';
import { refusal } from './failure.js';
import * as values from './values.js';

export interface ProblemFlags {
  readonly axes?: number[];
  readonly norm?: string;
  readonly precision?: string;
  readonly set?: object;
}

export interface PlanFlags extends Pick<PlanOptions, 'strategy' | 'threads' | 'memoryLimit'> {
  readonly backend?: string;
  readonly wisdom?: string;
}

export const problemFlags = (defaultPrecision: string): Option[] => [
  new Option('--axes <list>', 'the axes to transform, such as 0,1 or -1 (default: all)').argParser(values.axes),
  new Option('--norm <name>', 'backward, ortho or forward (default: backward)'),
  new Option('--precision <name>', `f32 or f64; on webgpu, f32, f16, f16x2 or f32x2 (default: ${defaultPrecision})`),
  new Option('--set <name=value>', "another field of the plan's spec, such as type=4; repeatable").argParser(
    values.field,
  ),
];

export const backendFlag = (): Option =>
  new Option('-b, --backend <name>', 'one that `omnifft devices` lists (default: auto)');

export const planFlags = (): Option[] => [
  backendFlag(),
  new Option('--strategy <name>', 'force a dataflow, such as stockham or in-place'),
  new Option('--threads <count>', 'the most threads to use').argParser(values.wholeNumber(1)),
  new Option('--memory-limit <size>', 'the most memory to hold on the device, such as 256M').argParser(values.bytes),
];

export const wisdomFlag = (description = 'plan with what `omnifft tune` wrote to this file'): Option =>
  new Option('-w, --wisdom <file>', description);

export const overwriteFlag = (): Option => new Option('--overwrite', 'replace the output if it exists');

/** Builds a plan's spec from the flags. A field that is given both by its own flag and by `--set` is refused. */
export function specOf(kind: string, { axes, norm, precision, set = {} }: ProblemFlags, shape?: number[]): PlanSpec {
  const given = Object.entries({ kind, shape, axes, norm, precision }).filter(([, value]) => value !== undefined);
  const doubled = given.find(([name]) => name in set);
  if (doubled) throw refusal(`${doubled[0]} is given twice; leave out --set ${doubled[0]}`);
  return { ...Object.fromEntries(given), ...set } as unknown as PlanSpec;
}

export function planOptionsOf({ backend, strategy, threads, memoryLimit }: PlanFlags): Omit<PlanFlags, 'wisdom'> {
  return { backend, strategy, threads, memoryLimit };
}
