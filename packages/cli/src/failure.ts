import { getSystemErrorMap } from 'node:util';
import { CommanderError } from 'commander';
import { FFTError } from 'omnifft';

/** An error as the command line reports it. */
export interface Failure {
  readonly code: string;
  /** The cause, on one line. */
  readonly message: string;
  readonly exitCode: number;
}

const EXIT_CODES: Readonly<Record<string, number>> = {
  INVALID_ARGUMENT: 2,
  UNSUPPORTED: 3,
  BACKEND_UNAVAILABLE: 3,
  INTERRUPTED: 130,
};

/** The error for a bad argument or file, which gives exit code 2. */
export function refusal(message: string): FFTError {
  return new FFTError('INVALID_ARGUMENT', message);
}

/** Runs a file operation, and turns an error from the operating system into an `FFTError` that names the file. */
export function onFile<Result>(verb: 'read' | 'write', path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const [name, cause] = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0) ?? [];
    if (!name) throw error;
    const isFull = name === 'ENOSPC' || name === 'EFBIG';
    throw new FFTError(isFull ? 'TOO_LARGE' : 'INVALID_ARGUMENT', `cannot ${verb} ${path}: ${cause}`);
  }
}

/** Gives anything that was thrown a code, a message and an exit code. */
export function failureOf(error: unknown): Failure {
  const [code, text] = classify(error);
  // The library's messages name its own options. Those names are replaced by the flags that the user would type.
  const message = text
    .replace(/\s*\n\s*/g, ' ')
    .replace(/\bmemoryLimit\b/g, '--memory-limit')
    .replace('overwrite: true', '--overwrite');
  return { code, message, exitCode: EXIT_CODES[code] ?? 1 };
}

function classify(error: unknown): [code: string, message: string] {
  if (error instanceof FFTError) return [error.code, error.message];
  if (error instanceof CommanderError) {
    return [
      'INVALID_ARGUMENT',
      error.code === 'commander.help' ? 'name a command' : error.message.replace(/^error: /, ''),
    ];
  }
  if (!(error instanceof Error)) return ['FAILED', String(error)];
  return error.name === 'AbortError' ? ['INTERRUPTED', 'interrupted'] : ['FAILED', error.message];
}
