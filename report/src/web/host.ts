import type { Backend } from '@omnifft/core';
import { tfjsBackend } from '@omnifft/tfjs';
import type { Host } from '../run/host.js';

declare const PACKAGE_VERSIONS: Readonly<Record<string, string>>;

/**
 * The patterns are tried in order, because a browser's user agent may also name browsers that come later in the list.
 */
const BROWSERS = {
  Firefox: /Firefox\/(\d+)/,
  Edge: /Edg\/(\d+)/,
  Chromium: /Chrome\/(\d+)/,
  Safari: /Version\/([\d.]+).*Safari/,
};

function identifyBrowser(): Host['runtime'] {
  for (const [name, pattern] of Object.entries(BROWSERS)) {
    const match = pattern.exec(navigator.userAgent);
    if (match) return { name, version: match[1] };
  }
  return { name: 'Browser', version: '' };
}

let tfjs: Promise<Backend> | undefined;

async function startTfjs(): Promise<Backend> {
  const tf = await import('@tensorflow/tfjs-core');
  const { setWasmPaths } = await import('@tensorflow/tfjs-backend-wasm');
  // TensorFlow.js is kept to one thread, as it is under Node, so that the two can be compared.
  tf.env().set('WASM_HAS_MULTITHREAD_SUPPORT', false);
  setWasmPaths(new URL('.', import.meta.url).href);
  if (!(await tf.setBackend('wasm'))) throw new Error("TensorFlow.js's wasm backend did not start");
  return tfjsBackend(tf);
}

export const pageHost: Host = {
  runtime: identifyBrowser(),
  version: PACKAGE_VERSIONS.omnifft,
  nativePeers: { cpu: [], webgpu: [] },
  loadTfjs() {
    tfjs ??= startTfjs();
    return tfjs;
  },
  async loadGpuJs() {
    const library = await import('gpu.js');
    // A bundler gives a CommonJS module as the default export.
    return library.GPU ?? (library as unknown as { default: typeof library }).default.GPU;
  },
};
