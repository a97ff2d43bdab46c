import { FFTError } from '@omnifft/core';
import { invalid } from '@omnifft/core/backend';
import { checkChoice, checkInteger, checkIntegers, checkKeys } from '@omnifft/core/internal';
import type { Problem } from './problem.js';
import type { Exchange, Grid, Machine, SharedOptions } from './types.js';

export const EXCHANGES: readonly Exchange[] = ['collective', 'ring', 'two-step'];

const DEFAULT_MACHINE: Machine = { latency: 2e-6, bandwidth: 5e9, flops: 1e10 };

/** The options that every rank must give alike. */
export const SHARED_KEYS: readonly (keyof SharedOptions)[] = [
  'decomposition',
  'grid',
  'exchange',
  'effort',
  'machine',
  'sliceBytes',
  'messageLimit',
];

/** The checked options that all ranks share, with their defaults filled in. */
export interface Settings extends Required<Omit<SharedOptions, 'grid'>> {
  readonly grid?: Grid;
  readonly machine: Machine;
}

export function settingsOf(problem: Problem, options: SharedOptions, ranks: number): Settings {
  const { decomposition = 'auto', exchange = 'auto', effort = 'estimate' } = options;
  const { machine = {}, sliceBytes = 2 ** 20, messageLimit = 2 ** 30 } = options;
  checkChoice('decomposition', decomposition, problem.shape.length < 3 ? ['auto', 'slab'] : ['auto', 'slab', 'pencil']);
  if (options.grid !== undefined && decomposition !== 'auto') {
    throw new FFTError('INVALID_ARGUMENT', `give grid or decomposition '${decomposition}', not both`);
  }
  return {
    decomposition,
    grid: options.grid === undefined ? undefined : checkGrid(options.grid, problem, ranks),
    exchange: checkChoice('exchange', exchange, ['auto', ...EXCHANGES]),
    effort: checkChoice('effort', effort, ['estimate', 'measure']),
    machine: checkMachine(machine),
    sliceBytes: checkInteger('sliceBytes', sliceBytes, 1),
    messageLimit: checkCount('messageLimit', messageLimit),
  };
}

/** Checks a positive count that MPI will receive, and which must therefore fit in a C `int`. */
export function checkCount(name: string, value: unknown): number {
  const count = checkInteger(name, value, 1);
  if (count < 2 ** 31) return count;
  throw invalid(name, `at most ${2 ** 31 - 1}`, value);
}

function checkGrid(value: unknown, { shape }: Problem, ranks: number): Grid {
  const [rows, columns, ...rest] = checkIntegers('grid', value, 1);
  if (rest.length > 0 || rows * columns !== ranks) throw invalid('grid', `two factors of the ${ranks} ranks`, value);
  if (columns > 1 && shape.length < 3) throw invalid('grid', `[${ranks}, 1] for fewer than three axes`, value);
  return [rows, columns];
}

function checkMachine(given: Partial<Machine>): Machine {
  checkKeys('machine', given, Object.keys(DEFAULT_MACHINE));
  const figure = (name: keyof Machine): number => {
    const { [name]: value = DEFAULT_MACHINE[name] } = given;
    if (Number.isFinite(value) && value > 0) return value;
    throw invalid(`machine.${name}`, 'a positive number', value);
  };
  return { latency: figure('latency'), bandwidth: figure('bandwidth'), flops: figure('flops') };
}
