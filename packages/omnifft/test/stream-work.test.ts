// A stream keeps its deadline if no block has much more work than the others, and none is the first to run a plan.
// These tests count the work, and the `streams` suite of the bench times it.

import { iterationsOf } from '@omnifft/core/ir';
import { expect, test } from 'vitest';
import { createChannelizer, createConvolver, createIstft, createStft } from '../src/sync.js';
import { simulated } from './simulated.js';

const BLOCK = 128;

/** The elements that stages read and write. */
function accessesOf(stages) {
  const readsOf = (value) =>
    value.op === 'load' || value.op === 'table'
      ? 1
      : [value.left, value.right, value.operand].reduce((total, part) => total + (part ? readsOf(part) : 0), 0);
  const eachIteration = (stage) => {
    if (stage.kind === 'tile') return accessesOf(stage.stages);
    const writing = stage.writes.reduce((total, { value }) => total + 1 + readsOf(value), 0);
    return stage.kind === 'map' ? writing : stage.point.extent * (readsOf(stage.read) + writing);
  };
  return stages.reduce((total, stage) => total + iterationsOf(stage.loops) * eachIteration(stage), 0);
}

/** Makes a stream on a backend that computes nothing, and counts the accesses of each of its blocks. */
function countWork(make, blocks, block = new Float32Array(BLOCK)) {
  let accesses = 0;
  let plans = 0;
  const havingRun = new Set();
  const compile = (ir) => {
    const each = accessesOf(ir.stages);
    const ports = [...ir.inputs, ...ir.outputs];
    plans++;
    return {
      run() {
        accesses += each;
        havingRun.add(ir);
      },
      resident: (port) => ({ view: new Float32Array(ports[port].buffer.length * ports[port].buffer.components) }),
      dispose() {},
    };
  };
  using stream = make(simulated('counting', { capabilities: { synchronous: true }, device: { compile } }));
  const plansRunBeforehand = havingRun.size;
  const work = Array.from({ length: blocks }, () => {
    accesses = 0;
    stream.process(block);
    return accesses;
  });
  expect(plansRunBeforehand).toBe(plans);
  return { most: Math.max(...work), mean: work.reduce((a, b) => a + b) / blocks };
}

const convolverOf = (taps) => (backend) => createConvolver(new Float32Array(taps), { backend });

test.each([0.25, 0.5, 2, 8, 20])(
  "with a response of %d s, a block's work is bounded by the root of its length",
  (seconds) => {
    const taps = seconds * 48_000;
    const { most } = countWork(convolverOf(taps), 512);
    // A block may hold one transform of up to √8 times that root, at about ten accesses a point, and its own products.
    // For 8 s, one pass over all the partitions would take more than three times this bound.
    expect(most).toBeLessThan(48 * Math.sqrt(taps * BLOCK));
  },
);

test('the slowest block of a convolver with a response of 8 s has under four times the mean work', () => {
  const { most, mean } = countWork(convolverOf(384_000), 512);
  expect(most).toBeLessThan(4 * mean);
});

test.each([
  [16, 256],
  [3, 5000],
  [64, 4096],
])('a block of a channelizer of %i channels and %i taps does little more than its own share', (channels, taps) => {
  const make = (backend) => createChannelizer({ channels, taps: new Float32Array(taps), backend });
  // Each sample takes part in one product for each tap of its phase, which reads the sample and the tap.
  const share = 2 * BLOCK * Math.ceil(taps / channels);
  expect(countWork(make, 100).most).toBeLessThan(4 * share);
});

test('a block of an STFT or its inverse transforms only the frame that it completes', () => {
  // A frame takes about ten accesses a point, so two frames would pass this bound.
  const oneFrame = 14 * 2048;
  const { most, mean } = countWork((backend) => createStft({ center: false, backend }), 115);
  expect(most).toBeLessThan(oneFrame);
  // The first frame needs 16 blocks, and each later one 4.
  expect(Math.round((115 * mean) / most)).toBe(25);
  expect(countWork((backend) => createIstft({ backend }), 20, new Float32Array(2050)).most).toBeLessThan(oneFrame);
});

test('a convolver that cannot make one of its plans frees the others', () => {
  const backend = simulated('failing', { capabilities: { synchronous: true } });
  backend.traits.onCompile = () => {
    if (backend.counts.compiled === 3) throw new Error('no more');
  };
  expect(() => createConvolver(new Float32Array(100), { blockSize: 1, backend })).toThrow('no more');
  expect(backend.counts).toMatchObject({ compiled: 3, disposed: 3 });
});
