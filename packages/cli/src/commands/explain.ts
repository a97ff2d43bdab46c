import type { Command } from 'commander';
import { type PlanFlags, type ProblemFlags, planFlags, problemFlags, specOf, wisdomFlag } from '../flags.js';
import { planFor } from '../plan.js';
import { subcommand } from '../subcommand.js';
import type { Terminal } from '../terminal.js';
import * as values from '../values.js';
import { loadWisdom } from '../wisdom-file.js';

export function explain(terminal: Terminal): Command {
  return subcommand('explain', {
    summary: 'show how a problem would be computed, and on which backend',
    flags: [...problemFlags('f32'), ...planFlags(), wisdomFlag()],
    examples: ['fft 1019', 'rfft 512x1024 --axes -1 --backend wasm', 'convolve 48000 --set kernelShape=257'],
  })
    .argument('<kind>', 'any kind of plan, such as fft, rfft, dct, convolve or stft')
    .argument('<shape>', 'a length, or lengths such as 512x1024', values.shape)
    .action(async (kind: string, shape: number[], flags: ProblemFlags & PlanFlags) => {
      loadWisdom(flags.wisdom, terminal);
      const spec = specOf(kind, flags, shape);
      const planned = await planFor(spec, flags);
      const explanation = planned.explain();
      planned.dispose();
      terminal.result({ spec, backend: planned.backend, explanation }, [explanation]);
    });
}
