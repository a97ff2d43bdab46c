import { checkKeys } from '@omnifft/core/internal';

/** The value of a function's only option, which may be passed bare or as `{ [key]: value }`. */
export function soleOption(key: string, argument: unknown, fallback?: unknown): unknown {
  let value = argument;
  if (typeof argument === 'object' && argument !== null && !Array.isArray(argument) && !ArrayBuffer.isView(argument)) {
    checkKeys('options', argument, [key]);
    value = (argument as Record<string, unknown>)[key];
  }
  return value === undefined ? fallback : value;
}
