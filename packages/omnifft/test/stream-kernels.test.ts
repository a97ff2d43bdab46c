import { js } from '@omnifft/js';
import { createChannelizer, createConvolver, createIstft, createStft } from 'omnifft/sync';
import { expect, test } from 'vitest';

test.each([
  ...[100, 1000, 48_000, 384_000].map((taps) => [
    `a convolver of ${taps} taps`,
    (backend) => createConvolver(new Float32Array(taps), { backend }),
  ]),
  ['an stft', (backend) => createStft({ nFft: 1024, backend })],
  ['an istft', (backend) => createIstft({ nFft: 1024, backend })],
  ['a channelizer', (backend) => createChannelizer({ channels: 32, backend })],
])('js interprets nothing of %s', (_, create) => {
  const descriptions = [];
  const device = js.open();
  const compile = (plan, settings) => {
    const program = device.compile(plan, settings);
    descriptions.push(program.describe());
    return program;
  };
  create({ ...js, open: () => ({ ...device, compile }) }).dispose();
  expect(descriptions.length).toBeGreaterThan(0);
  expect(descriptions.join('\n')).not.toContain('interpreted');
});
