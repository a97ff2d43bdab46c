import { requestAdapter } from '@omnifft/webgpu/internal';

/** Lets a library that was written for browsers start up on the adapter that omnifft would choose. */
export async function withNavigatorGpu<Result>(start: () => Promise<Result>): Promise<Result> {
  if (globalThis.navigator?.gpu) return start();
  const adapter = await requestAdapter();
  Object.assign(globalThis, (await import('webgpu')).globals);
  const before = Object.getOwnPropertyDescriptor(globalThis, 'navigator');
  Object.defineProperty(globalThis, 'navigator', {
    value: { userAgent: 'Node', gpu: { requestAdapter: async () => adapter } },
    configurable: true,
  });
  try {
    return await start();
  } finally {
    if (before) Object.defineProperty(globalThis, 'navigator', before);
    else Reflect.deleteProperty(globalThis, 'navigator');
  }
}
