import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { js } from '@omnifft/js';
import { native } from '@omnifft/native';
import { tfjs } from '@omnifft/tfjs';
import { threads } from '@omnifft/threads';
import { wasm } from '@omnifft/wasm';
import { webgl } from '@omnifft/webgl';
import { webgpu } from '@omnifft/webgpu';
import { planSync } from 'omnifft/sync';
import { expect, test } from 'vitest';

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');
const blocksOf = (text, language) =>
  [...text.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\n\`\`\``, 'gs'))].map(([, block]) => block);

test('the listings in the architecture page are what explain() prints', () => {
  const specs = [
    { kind: 'rfft', shape: [8, 128], axes: [1] },
    { kind: 'fft', shape: [1019] },
  ];
  const printed = specs.map((spec) => planSync(spec, { backend: 'wasm' }).explain()).join('\n');
  const listings = blocksOf(read('docs/architecture.md'), 'text');
  expect(listings).toHaveLength(5);
  for (const listing of listings) expect(printed).toContain(listing);
});

test("the capability table is the backends' own", () => {
  const rows = read('docs/choosing.md')
    .split('\n')
    .map((line) => line.split('|').map((cell) => cell.trim()));
  for (const { name, capabilities } of [wasm, js, threads, native, webgpu, webgl, tfjs]) {
    const [, , precisions, sync, strategies] = rows.find(([, first]) => first?.startsWith(`[\`${name}\`]`));
    expect(precisions.split(', ').sort()).toEqual(
      capabilities.precisions.map((each) => each.replace('modular', 'NTT')).sort(),
    );
    expect(sync !== 'No').toBe(capabilities.synchronous);
    expect(Number(strategies)).toBe(capabilities.strategies.length);
  }
});

test('every link in the docs leads to a file, and to a heading of it', () => {
  const pages = [
    'README.md',
    'CONTRIBUTING.md',
    ...readdirSync(new URL('../docs', import.meta.url)).map((name) => `docs/${name}`),
  ];
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [
      ...read(page)
        .replace(/```.*?```/gs, '')
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ].flatMap(([link, path, anchor]) => {
      const target = path ? posix.join(posix.dirname(page), path) : page;
      const exists = existsSync(new URL(`../${target}`, import.meta.url));
      return exists && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
