import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';

const { resolve } = createRequire(import.meta.url);
let started: Promise<void> | undefined;

/**
 * Renders an SVG document. The font comes from an npm package, so that labels appear on a machine with no fonts
 * installed.
 */
export async function toPng(svg: string): Promise<Uint8Array> {
  started ??= initWasm(readFileSync(resolve('@resvg/resvg-wasm/index_bg.wasm')));
  await started;
  const fontBuffers = ['latin', 'latin-ext', 'greek', 'cyrillic'].map((script) =>
    readFileSync(resolve(`@fontsource/inter/files/inter-${script}-400-normal.woff2`)),
  );
  return new Resvg(svg, { font: { fontBuffers } }).render().asPng();
}
