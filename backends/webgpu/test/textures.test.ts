import { along } from '@omnifft/core/ir';
import { expect, test } from 'vitest';
import { schedule } from '../dist/schedule/schedule.js';
import { storingTo } from '../dist/schedule/texture-stores.js';
import { LAVAPIPE_8, SLOW_DRIVERS } from './drivers.js';
import { DEFAULT_LIMITS } from './programs/lower.js';

const BUFFER = {};
const [WIDTH, HEIGHT] = [20, 12];
const image = (format, more) => ({ format, size: [WIDTH, HEIGHT], ...more });
const planes = (format, more) => image(format, { channelsFirst: true, ...more });
const flat = { shape: [HEIGHT, WIDTH] };
const first = (count) => ({ shape: [count, HEIGHT, WIDTH], axes: [1, 2] });
const last = (count) => ({ shape: [HEIGHT, WIDTH, count], axes: [0, 1] });
const blur = (kernelShape, more) => ({
  kind: 'convolve',
  kernel: [1, 2, 3, 4, 5, 6, 7, 8, 9].map((tap) => tap / 45),
  kernelShape,
  mode: 'same',
  ...more,
});

/** Each is [spec, input, output, the error allowed], where that error is a step of the output's format. */
const EVERY_STRATEGY = [
  [{ kind: 'fft', ...flat }, image('rg32float'), image('rg32float')],
  [
    { kind: 'rfft', ...flat },
    image('r32float', { as: 'view' }),
    { format: 'rg32float', size: [11, HEIGHT], as: 'view' },
  ],
  [{ kind: 'rfft', ...first(3) }, planes('rgba8unorm', { as: 'view' }), BUFFER],
  [{ kind: 'irfft', ...last(4) }, BUFFER, image('rgba32float', { as: 'view and format' })],
  [blur([1, 3, 3], first(4)), planes('rgba8unorm'), planes('rgba8unorm'), 1 / 255],
  [blur([3, 3, 1], last(3)), image('rgba16float'), 'the input', 2 ** -10],
  // It keeps intermediate values in its output.
  [{ kind: 'dct', ...first(3) }, planes('rgba32float'), planes('rgba32float')],
];
const OTHERS = [
  [blur([3, 3], { ...flat, method: 'direct' }), image('r32float'), image('r32float')],
  [{ kind: 'ifft', ...flat, precision: 'f16' }, image('rg32float'), image('rg32float'), 3e-3],
  // The last pass exchanges values through workgroup memory, and its last workgroup is not full.
  [
    { kind: 'irfft', shape: [3, 37, 120], axes: [1, 2] },
    BUFFER,
    { format: 'rgba32float', size: [120, 37], channelsFirst: true },
  ],
];

async function check(driver, list, strategy, subgroups) {
  const cases = list.map(([spec, input, output]) => ({ spec, input, output, strategy }));
  const { outcomes, hazards } = await driver.run('textures.js', { cases, subgroups });
  expect(hazards).toEqual([]);
  for (const [at, { error, ...counts }] of outcomes.entries()) {
    const [spec, , , bound = 1e-6] = list[at];
    expect(error, JSON.stringify(spec)).toBeLessThan(bound);
    expect(counts, JSON.stringify(spec)).toEqual({ addedDispatches: 0, madeAgain: 0 });
  }
}

test.skipIf(LAVAPIPE_8.skipped).each([
  ['stockham', EVERY_STRATEGY],
  ['multi-axis', [...EVERY_STRATEGY, ...OTHERS]],
])('%s loads and stores textures with no dispatch added', (strategy, list) => check(LAVAPIPE_8, list, strategy, true));

for (const driver of SLOW_DRIVERS.filter(({ name }) => /Deno|Chromium/.test(name))) {
  test.skipIf(driver.skipped)(`textures and views work on ${driver.name}`, () =>
    check(driver, EVERY_STRATEGY.slice(1, 4), 'stockham'),
  );
}

test.skipIf(LAVAPIPE_8.skipped)(
  'a texture that does not suit the plan is refused, and the encoder stays valid',
  async () => {
    const refused = (text) => expect.stringMatching(new RegExp(`^INVALID_ARGUMENT: .*${text}`));
    expect(await LAVAPIPE_8.run('textures.js', {})).toEqual({
      realForComplex: refused("format of input must be 'rg32float', for complex values; received 'r32float'"),
      unknownFormat: refused("'rgba32float', for real values; received 'rgba8uint'"),
      transposed: refused('6 wide and 8 high.* has the shape \\[6, 8\\]'),
      channelsForOne: refused('3 or 4 channels'),
      notSampled: refused('usage of input .*TEXTURE_BINDING'),
      notStored: refused('usage of output .*STORAGE_BINDING'),
      layers: refused('layers of input'),
      volume: refused("dimension of input must be '2d'"),
      strided: refused('no strides or offset'),
      pairs: refused("precisions 'f32'"),
      viewWithNoFormat: refused('\\{ view, format \\}'),
      viewOfBatch: refused('\\[height, width\\] for a view of rg32float'),
      noView: refused('input.view must be a GPUTextureView'),
      acrossChannels: refused('must be a batch'),
      sameTexture: refused('pass two textures'),
      sameParts: refused('output.re and output.im overlap'),
      encoderFault: null,
    });
  },
);

test.each([
  [8, [['out'], ['texels']]],
  [4, [['out', 'texels'], ['texels']]],
])('if a last stage rewrites %i of 8 outputs, the stages store to %j', (rewritten, expected) => {
  const [input, output, texels] = ['in', 'out', 'texels'].map((name) => ({ name, length: 8, components: 1 }));
  const copy = (source, extent) => {
    const loop = { name: 'i', extent };
    const at = (buffer) => ({ buffer, index: along(loop), guards: [] });
    return { kind: 'map', loops: [loop], writes: [{ access: at(output), value: { op: 'load', access: at(source) } }] };
  };
  const [inputs, outputs] = [input, output].map((buffer) => [{ buffer, region: along({ name: 'all', extent: 8 }) }]);
  const stages = [copy(input, 8), copy(output, rewritten)];
  const scheduled = schedule({ arithmetic: { kind: 'f32' }, inputs, outputs, temporaries: [], stages }, DEFAULT_LIMITS);
  const targets = storingTo(texels, outputs[0], scheduled).map(({ instructions }) =>
    instructions.filter(({ op }) => op === 'store').map(({ reference }) => reference.access.buffer.name),
  );
  expect(targets).toEqual(expected);
});
