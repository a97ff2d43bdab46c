import type { Command } from 'commander';
import { listBackends } from 'omnifft';
import { subcommand } from '../subcommand.js';
import type { Terminal } from '../terminal.js';
import { table } from '../text.js';

export function devices(terminal: Terminal): Command {
  return subcommand('devices', { summary: 'list each backend with its device, or why it has none' }).action(
    async () => {
      const backends = await listBackends();
      const rows = backends.map(({ name, device, reason }) => [name, device ?? `unavailable: ${reason}`]);
      terminal.result({ backends }, table(rows, 'left'));
    },
  );
}
