import { readFileSync } from 'node:fs';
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

test("the README's first example gives the values that it shows", async () => {
  const [example] = blocksOf(read('README.md'), 'js');
  const source = example.replace(/import (.*) from '(.*)';/g, "const $1 = await load('$2');");
  const AsyncFunction = (async () => {}).constructor;
  const load = (name) => (name === 'omnifft' ? import('omnifft') : import('omnifft/sync'));
  const { spectrum, bins } = await new AsyncFunction('load', `${source}\nreturn { spectrum, bins };`)(load);
  expect(example).toContain(`[${spectrum.data.join(', ')}]`);
  expect(bins).toHaveLength(1026);
});
