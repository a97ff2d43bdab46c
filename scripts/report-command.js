// `npm run report`, in a checkout that is already installed and built.
import { runCommand } from '../report/dist/node/command.js';
import { withLaunchers } from './devices/launchers.js';

const CLEAR_LINE = '\r\x1b[K';

let platform = '';

process.exitCode = await runCommand(process.argv.slice(2), {
  withLaunchers,
  print: console.log,
  complain: console.error,
  progress(line) {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE + line.slice(0, process.stderr.columns - 1));
    else {
      // A log gets one line for each platform.
      const next = line.replace(/^\S+ |:.*/g, '');
      if (next && next !== platform) console.error(`${next}…`);
      platform = next;
    }
  },
});
