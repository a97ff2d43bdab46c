import { Option } from 'commander';
import { backendFlag, type PlanFlags, wisdomFlag } from '../flags.js';
import * as values from '../values.js';

export interface AudioFlags extends Pick<PlanFlags, 'backend' | 'wisdom'> {
  readonly channel?: number;
  readonly start?: number;
  readonly end?: number;
  readonly nFft?: number;
}

/** The fewest samples that a frame may have. */
export const SHORTEST_FRAME = 4;

/** The flags of both audio commands. `defaultFrame` is the default frame's duration, in words for the help. */
export const audioFlags = (defaultFrame: string): Option[] => [
  new Option('--n-fft <samples>', `the length of a frame (default: about ${defaultFrame})`).argParser(
    values.wholeNumber(SHORTEST_FRAME, 2 ** 22),
  ),
  new Option('--channel <number>', 'one channel, from 1 (default: the mean power of all)').argParser(
    values.wholeNumber(1),
  ),
  new Option('--start <time>', 'in seconds, or as 1:30').argParser(values.seconds),
  new Option('--end <time>', 'likewise (default: the end of the file)').argParser(values.seconds),
  backendFlag(),
  wisdomFlag(),
];
