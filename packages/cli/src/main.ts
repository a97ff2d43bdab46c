import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { watchFallbacks } from 'omnifft';
import { devices } from './commands/devices.js';
import { explain } from './commands/explain.js';
import { spectrogram } from './commands/spectrogram.js';
import { spectrum } from './commands/spectrum.js';
import { transform } from './commands/transform.js';
import { tune } from './commands/tune.js';
import { failureOf } from './failure.js';
import { type Streams, Terminal } from './terminal.js';

const EPILOGUE = `
Exit codes:
  0    done
  1    the work failed
  2    a bad argument or file
  3    the backend is unavailable, or cannot do this
  130  interrupted`;

/** Runs one command line, and gives its exit code. */
export async function main(words: readonly string[], streams: Streams): Promise<number> {
  const terminal = new Terminal(streams, words.includes('--json'));
  const stopWatching = watchFallbacks(({ from, to, error }) =>
    terminal.warn(`${from} failed, so ${to} took over: ${failureOf(error).message}`),
  );
  try {
    await programFor(terminal, streams).parseAsync(words, { from: 'user' });
    return 0;
  } catch (error) {
    // Commander also throws after it has printed the help or the version, which is not a failure.
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    const failure = failureOf(error);
    terminal.fail(failure);
    return failure.exitCode;
  } finally {
    stopWatching();
  }
}

function programFor(terminal: Terminal, { stdout, stderr }: Streams): Command {
  const program = new Command('omnifft')
    .description('Fast Fourier transforms of files, on the CPU or a GPU.')
    .version(createRequire(import.meta.url)('../package.json').version)
    .option('--json', 'print the result, or the error, as JSON')
    .addHelpText('after', EPILOGUE)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      outputError: () => {},
    })
    .exitOverride();
  for (const command of [devices, explain, tune, transform, spectrum, spectrogram]) {
    program.addCommand(command(terminal).copyInheritedSettings(program));
  }
  return program;
}
