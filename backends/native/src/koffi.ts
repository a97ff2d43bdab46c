import { FFTError } from '@omnifft/core';
import { firstLineOf } from '@omnifft/core/backend';
import type * as KoffiModule from 'koffi';

export type Koffi = typeof KoffiModule;

export async function importKoffi(): Promise<Koffi> {
  // The name is in a variable so that a bundler does not try to resolve it: koffi is an optional peer.
  const specifier = 'koffi';
  try {
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ specifier)).default;
  } catch (cause) {
    const message = `the native backend needs the koffi package (${firstLineOf(cause)}); install it with \`npm install koffi\``;
    throw new FFTError('BACKEND_UNAVAILABLE', message, { cause });
  }
}
