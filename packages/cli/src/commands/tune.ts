import { type Command, Option } from 'commander';
import { FFTError, forgetWisdom, plan } from 'omnifft';
import {
  type PlanFlags,
  type ProblemFlags,
  planFlags,
  planOptionsOf,
  problemFlags,
  specOf,
  wisdomFlag,
} from '../flags.js';
import { subcommand } from '../subcommand.js';
import type { Terminal } from '../terminal.js';
import { rounded, table } from '../text.js';
import * as values from '../values.js';
import { addWisdom, checkWisdomOutput, currentWisdom } from '../wisdom-file.js';

interface Flags extends ProblemFlags, PlanFlags {
  readonly wisdom: string;
  readonly timeLimit?: number;
}

export function tune(terminal: Terminal): Command {
  return subcommand('tune', {
    summary: 'time candidate plans, and keep the fastest as wisdom',
    details: 'The other commands load it with --wisdom, and a program with importWisdom.',
    flags: [
      wisdomFlag('the file to create or add to (required)').makeOptionMandatory(),
      new Option('--time-limit <seconds>', 'for each shape (default: about 3)').argParser(values.seconds),
      ...problemFlags('f32'),
      ...planFlags(),
    ],
    examples: ['rfft 2048 16384 --wisdom wisdom.json', 'fft 256x256 --precision f64 --time-limit 10 -w wisdom.json'],
  })
    .argument('<kind>', 'any kind of plan, such as fft, rfft, dct, convolve or stft')
    .argument('<shapes...>', 'each a length, or lengths such as 512x1024', (word, shapes: number[][] = []) => [
      ...shapes,
      values.shape(word),
    ])
    .action(async (kind: string, shapes: number[][], flags: Flags) => {
      checkWisdomOutput(flags.wisdom);
      const timeLimit = flags.timeLimit && 1000 * flags.timeLimit;
      const results: object[] = [];
      const rows = [['shape', 'backend', 'µs a run', 'knobs']];
      for (const shape of shapes) {
        const spec = specOf(kind, flags, shape);
        const title = `${kind} ${shape.join('x')}`;
        forgetWisdom();
        const planned = await terminal.withProgress(title, (onProgress) =>
          plan(spec, { ...planOptionsOf(flags), effort: 'measure', timeLimit, onProgress }),
        );
        const explanation = planned.explain();
        planned.dispose();
        const measured = currentWisdom();
        const winner = measured.entries.find(({ backend }) => backend === planned.backend);
        if (!winner)
          throw new FFTError('UNSUPPORTED', `${title} runs in chunks, which are not tuned; tune a smaller shape`);
        addWisdom(flags.wisdom, measured);
        const { backend, device, knobs, seconds } = winner;
        results.push({ spec, backend, device, seconds, explanation });
        const settings = Object.entries(knobs).map((knob) => knob.join(' '));
        rows.push([shape.join('x'), backend, String(rounded(1e6 * seconds, 3)), settings.join(', ') || 'defaults']);
      }
      terminal.result({ wisdom: flags.wisdom, results }, [...table(rows, 'left'), `Saved in ${flags.wisdom}`]);
    });
}
