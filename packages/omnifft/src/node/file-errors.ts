import { sep } from 'node:path';
import { FFTError } from '@omnifft/core';
import { invalid, messageOf } from '@omnifft/core/backend';

const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG'];

export function checkPath(name: string, value: unknown): string {
  if (typeof value === 'string' && value !== '' && !value.endsWith('/') && !value.endsWith(sep)) return value;
  throw invalid(name, "a file's path", value);
}

/** Turns the system's refusals into `FFTError`s that name the file. */
export function onFile<Result>(verb: 'read' | 'write', path: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw fileError(verb, path, cause);
  }
}

export function fileError(verb: 'read' | 'write', path: string, cause: unknown): FFTError {
  if (cause instanceof FFTError) return cause;
  const isFull = NO_ROOM.includes((cause as NodeJS.ErrnoException).code ?? '');
  const message = isFull ? `there is no room for ${path}` : `cannot ${verb} ${path}`;
  return new FFTError(isFull ? 'TOO_LARGE' : 'INVALID_ARGUMENT', `${message} (${messageOf(cause)})`, { cause });
}
