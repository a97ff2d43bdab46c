import type { FFTErrorCode } from '@omnifft/core';
import type { Check } from '../report.js';

/** Thrown to fail a case. It names the check that caught the fault. */
export class Failure extends Error {
  readonly check: Check;

  constructor(check: Check, message: string) {
    super(message);
    this.check = check;
  }
}

/**
 * Reads an error's code without `instanceof FFTError`, because a third party's backend may bring its own copy of core.
 */
function codeOf(thrown: unknown): unknown {
  return (thrown as { code?: unknown } | null | undefined)?.code;
}

export function describeError(thrown: unknown): string {
  return thrown instanceof Error ? `${codeOf(thrown) ?? thrown.name}: ${thrown.message}` : String(thrown);
}

/** Fails the case's 'contract' check, with the message `otherwise`, unless the condition holds. */
export function ensure(holds: boolean, otherwise: string): void {
  if (!holds) throw new Failure('contract', otherwise);
}

export async function ensureRefused(code: FFTErrorCode, what: string, attempt: () => unknown): Promise<void> {
  try {
    await attempt();
  } catch (thrown) {
    ensure(codeOf(thrown) === code, `${what} must fail with ${code}; it failed with ${describeError(thrown)}`);
    return;
  }
  throw new Failure('contract', `${what} must fail with ${code}; it succeeded`);
}
