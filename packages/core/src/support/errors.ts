export type FFTErrorCode =
  'INVALID_ARGUMENT' | 'UNSUPPORTED' | 'BACKEND_UNAVAILABLE' | 'TOO_LARGE' | 'DEVICE_LOST' | 'DISPOSED';

/** Every failure that omnifft reports. The message gives the value received and what would work. */
export class FFTError extends Error {
  override readonly name = 'FFTError';
  readonly code: FFTErrorCode;

  constructor(code: FFTErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }

  /**
   * Makes `instanceof` recognise an FFTError from another copy of core. An application may hold two copies, since
   * `omnifft` bundles its own.
   */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass inherits this method, and must not claim every FFTError
    if (this !== FFTError) return super[Symbol.hasInstance](value);
    return value instanceof Error && value.name === 'FFTError';
  }
}

export function messageOf(error: unknown): string {
  return (error as Error | undefined)?.message ?? String(error);
}

/** The first line of an error's message. A failure to load a module may go on to list every file that was tried. */
export function firstLineOf(error: unknown): string {
  return messageOf(error).split('\n')[0];
}

/** How V8, SpiderMonkey and JavaScriptCore say that they have no memory for a buffer. */
const OUT_OF_MEMORY =
  /^(RangeError: .*(alloc|memory|invalid (typed )?array( buffer)? length)|(InternalError: )?out of memory)/i;

/** Turns the engine's own out-of-memory error into a `TOO_LARGE` FFTError. Any other error is returned as it is. */
export function asTooLarge(error: unknown): unknown {
  const text =
    typeof error === 'string'
      ? error
      : `${(error as Error | undefined)?.name}: ${(error as Error | undefined)?.message}`;
  if (!OUT_OF_MEMORY.test(text)) return error;
  const remedy = 'dispose of other plans or use a smaller size';
  return new FFTError('TOO_LARGE', `the engine refused memory (${messageOf(error)}); ${remedy}`, { cause: error });
}

/** Runs a function, and reports a failure to allocate memory as `TOO_LARGE`. */
export function allocating<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw asTooLarge(error);
  }
}
