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
}

export function messageOf(error: unknown): string {
  return (error as Error | undefined)?.message ?? String(error);
}
