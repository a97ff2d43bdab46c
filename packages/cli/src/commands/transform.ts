import type { Command } from 'commander';
import { kindsOf } from 'omnifft/internal';
import { type FileSpec, transformFile } from 'omnifft/node';
import {
  overwriteFlag,
  type PlanFlags,
  type ProblemFlags,
  planFlags,
  planOptionsOf,
  problemFlags,
  specOf,
  wisdomFlag,
} from '../flags.js';
import { checkOutput } from '../output.js';
import { subcommand } from '../subcommand.js';
import type { Terminal } from '../terminal.js';
import { loadWisdom } from '../wisdom-file.js';

interface Flags extends ProblemFlags, PlanFlags {
  readonly overwrite?: boolean;
}

export function transform(terminal: Terminal): Command {
  return subcommand('transform', {
    summary: 'transform one .npy file into another',
    details: 'A large file goes a chunk at a time, so it need not fit in memory.',
    flags: [overwriteFlag(), ...problemFlags('f32 for float32 and complex64, else f64'), ...planFlags(), wisdomFlag()],
    examples: [
      'rfft frames.npy spectra.npy --axes -1',
      'irfft spectra.npy frames.npy --axes -1 --set shape=100x1023',
      'fft volume.npy modes.npy --memory-limit 256M',
    ],
  })
    .argument('<kind>', `one of ${kindsOf('files').join(', ')}`)
    .argument('<input>', 'a .npy file')
    .argument('<output>', 'the .npy file to write')
    .action(async (kind: string, input: string, output: string, flags: Flags) => {
      const { overwrite = false } = flags;
      checkOutput(output, overwrite);
      loadWisdom(flags.wisdom, terminal);
      const spec = specOf(kind, flags) as FileSpec;
      const result = await interruptibly((signal) =>
        terminal.withProgress(kind, (onProgress) =>
          transformFile(input, output, spec, { ...planOptionsOf(flags), overwrite, signal, onProgress }),
        ),
      );
      const { shape, dtype, backend } = result;
      terminal.result({ output, ...result }, [`Wrote ${output}: ${shape.join('x')} ${dtype}, on ${backend}`]);
    });
}

/** Ctrl-C then stops the work and not the process, so that the unfinished file is removed. */
async function interruptibly<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const names = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const name of names) process.on(name, abort);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of names) process.off(name, abort);
  }
}
