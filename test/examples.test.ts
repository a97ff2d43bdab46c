import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { decode, encode } from 'fast-png';
import * as omnifft from 'omnifft/sync';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sine, wav } from '../packages/cli/test/files.js';
import { findChromium, IN_CI } from '../scripts/devices/probes.js';
import { launchChromium } from './page.js';
import { callEverything } from './programs/worklet-calls.js';

// A canvas shows WebGPU's output only if the compositor is on the same driver.
const WEBGPU = [
  '--enable-unsafe-webgpu',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
];
const pathOf = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
const bundle = async (path) =>
  (await build({ entryPoints: [pathOf(path)], bundle: true, format: 'esm', write: false })).outputFiles[0].text;

describe.skipIf(!IN_CI && !findChromium())('in Chromium', () => {
  const files = new Map();
  const server = createServer(({ url }, response) => {
    const type = url.endsWith('.js') ? 'text/javascript' : 'text/html';
    response.writeHead(files.has(url) ? 200 : 404, { 'content-type': type }).end(files.get(url));
  });
  const browsers = {};
  let folder = '';

  beforeAll(async () => {
    for (const name of ['spectrogram', 'image-filter', 'ocean']) {
      files.set(`/examples/${name}/`, readFileSync(pathOf(`examples/${name}/index.html`)));
      files.set(`/examples/${name}/main.js`, await bundle(`examples/${name}/main.js`));
    }
    for (const path of ['examples/spectrogram/worklet.js', 'test/programs/worklet.js']) {
      files.set(`/${path}`, await bundle(path));
    }
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    folder = mkdtempSync(join(tmpdir(), 'omnifft-'));
    const voice = join(folder, 'voice.wav');
    writeFileSync(voice, wav([sine(3000, 0.25)], { rate: 48_000 }));
    browsers.spectrogram = await launchChromium([
      '--disable-gpu',
      '--use-fake-device-for-media-stream',
      `--use-file-for-fake-audio-capture=${voice}`,
    ]);
    browsers.webgpu = await launchChromium(WEBGPU);
  });
  afterAll(async () => {
    for (const browser of Object.values(browsers)) await browser.close();
    rmSync(folder, { recursive: true });
    server.close();
  });

  async function visit(example, work, { before, permissions } = {}) {
    const page = await (browsers[example] ?? browsers.webgpu).newPage({ permissions });
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.setDefaultTimeout(100_000);
    if (before) await page.addInitScript(before);
    await page.goto(`http://127.0.0.1:${server.address().port}/examples/${example}/`);
    const status = async (pattern) => (await page.locator('#status', { hasText: pattern }).textContent()).trim();
    await work(page, status).finally(() => page.close());
    expect(errors).toEqual([]);
  }

  test.each(['wasm', 'js'])('the sync entry and a convolver work in an AudioWorklet on %s', (backend) =>
    visit('spectrogram', async (page) => {
      const signal = Array.from({ length: 6400 }, (_, at) => Math.fround(Math.sin(at * at)));
      // Long enough to have partitions of two sizes.
      const kernel = Array.from({ length: 5000 }, (_, at) => Math.fround(Math.cos(at ** 3) / (10 + at)));
      const { absent, results, output } = await page.evaluate(
        async ({ signal, kernel, backend }) => {
          const context = new OfflineAudioContext(1, signal.length, 48_000);
          await context.audioWorklet.addModule('/test/programs/worklet.js');
          const processorOptions = { kernel: Float32Array.from(kernel), backend };
          const filter = new AudioWorkletNode(context, 'filter', { processorOptions });
          const { data } = await new Promise((resolve, reject) => {
            filter.port.onmessage = resolve;
            filter.onprocessorerror = ({ message }) => reject(new Error(message));
          });
          const buffer = context.createBuffer(1, signal.length, 48_000);
          buffer.getChannelData(0).set(signal);
          const source = new AudioBufferSourceNode(context, { buffer });
          source.connect(filter).connect(context.destination);
          source.start();
          return { ...data, output: [...(await context.startRendering()).getChannelData(0)] };
        },
        { signal, kernel, backend },
      );
      expect(absent).toEqual(['TextEncoder', 'performance', 'setTimeout']);
      for (const [name, values] of Object.entries(callEverything(omnifft, 'js'))) {
        expect(results[name], name).toEqual(values.map((value) => expect.closeTo(value, 9)));
      }
      expect(results.wisdom).toEqual([1]);
      const direct = signal.map((_, at) =>
        kernel.reduce((sum, tap, lag) => sum + (lag > at ? 0 : tap * signal[at - lag]), 0),
      );
      expect(Math.max(...direct.map((value, at) => Math.abs(output[at] - value)))).toBeLessThan(1e-6);
    }),
  );

  test('the spectrogram shows the test tone at its frequency and level', () =>
    visit('spectrogram', async (page, status) => {
      await page.click('#test');
      const columnAt = (x) => document.querySelector('canvas').getContext('2d').getImageData(x, 0, 1, 512).data.join();
      await expect.poll(() => page.evaluate(columnAt, 730), { timeout: 60_000 }).toContain('255,255');
      expect(await status('Loudest')).toBe('Loudest: 1000 Hz at -6 dB. The backend is wasm.');
      await page.click('#stop');
      await status('Stopped');
      const blues = (await page.evaluate(columnAt, 749))
        .split(',')
        .filter((_, at) => at % 4 === 2)
        .map(Number);
      expect(Math.abs(blues.indexOf(Math.max(...blues)) + 0.5 - 512 * (1 - 1000 / 12_000))).toBeLessThan(1.5);
    }));

  test('the spectrogram hears the microphone, and lets go of it', () => {
    const before = () => {
      const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
      navigator.mediaDevices.getUserMedia = async (wish) => (globalThis.stream = await ask(wish));
    };
    const work = async (page, status) => {
      await page.click('#microphone');
      await status('Loudest: 3000 Hz at -12 dB');
      await page.click('#stop');
      await status('Stopped');
      await expect.poll(() => page.evaluate(() => globalThis.stream.active), { timeout: 30_000 }).toBe(false);
    };
    return visit('spectrogram', work, { before, permissions: ['microphone'] });
  });

  test('the spectrogram says so if the microphone is refused', () =>
    visit(
      'spectrogram',
      async (page, status) => {
        await page.click('#microphone');
        expect(await status('Could not')).toMatch(/^Could not start: \w/);
      },
      { permissions: [] },
    ));

  test('the image filter puts on the screen what a direct convolution gives, and reads nothing back', () => {
    const [width, height, radius] = [640, 400, 2];
    const valueAt = (x, y, plane) => (((x + width) % width) * (3 + plane) + ((y + height) % height) ** 2) % 256;
    const data = new Uint8Array(3 * width * height).map((_, at) =>
      valueAt(Math.floor(at / 3) % width, Math.floor(at / 3 / width), at % 3),
    );
    const blurAt = (x, y, plane) => {
      let sum = 0;
      for (let down = -10; down <= 10; down++) {
        for (let across = -10; across <= 10; across++) {
          sum += valueAt(x + across, y + down, plane) * Math.exp(-(across ** 2 + down ** 2) / (2 * radius ** 2));
        }
      }
      return sum / (2 * Math.PI * radius ** 2);
    };
    const filters = {
      none: valueAt,
      blur: blurAt,
      sharpen: (...at) => 2 * valueAt(...at) - blurAt(...at),
      edges: (...at) => 127.5 + 2 * (valueAt(...at) - blurAt(...at)),
    };
    const before = () => {
      globalThis.reads = 0;
      const { mapAsync } = GPUBuffer.prototype;
      GPUBuffer.prototype.mapAsync = function (...args) {
        globalThis.reads++;
        return mapAsync.apply(this, args);
      };
    };
    const work = async (page, status) => {
      expect(await status(/Showing|Stopped/)).toContain('the test card');
      // Planning reads back the result of the device's self-test, which also shows that reads are counted.
      const readsInPlanning = await page.evaluate(() => globalThis.reads);
      expect(readsInPlanning).toBeGreaterThan(0);
      await page.addStyleTag({ content: 'canvas { position: fixed; top: 0; left: 0; pointer-events: none }' });
      await page.setInputFiles('#picture', { name: 'a.png', mimeType: 'image/png', buffer: Buffer.from('no picture') });
      await status('Could not read a.png');
      const buffer = Buffer.from(encode({ width, height, data, channels: 3 }));
      await page.setInputFiles('#picture', { name: 'b.png', mimeType: 'image/png', buffer });
      await status('Showing b.png');
      await page.fill('#radius', String(radius));
      for (const [name, exact] of Object.entries(filters)) {
        await page.selectOption('#filter', name);
        const shot = decode(await page.screenshot({ clip: { x: 0, y: 0, width, height } }));
        let worst = 0;
        for (let at = 0; at < width * height; at += 211) {
          const expected = Math.min(255, Math.max(0, exact(at % width, Math.floor(at / width), at % 3)));
          worst = Math.max(worst, Math.abs(shot.data[at * shot.channels + (at % 3)] - expected));
        }
        expect(worst, name).toBeLessThan(0.6);
      }
      expect(await page.evaluate(() => globalThis.reads)).toBe(readsInPlanning);
    };
    return visit('image-filter', work, { before });
  });

  test('the ocean is the sum of its waves, and takes one encoder a frame and makes nothing in it', () => {
    const before = () => {
      globalThis.calls = {};
      globalThis.textures = {};
      for (const name of ['createCommandEncoder', 'createBuffer', 'createBindGroup', 'createComputePipeline']) {
        const original = GPUDevice.prototype[name];
        GPUDevice.prototype[name] = function (descriptor) {
          globalThis.calls[name] = (globalThis.calls[name] ?? 0) + 1;
          return original.call(this, descriptor);
        };
      }
      const { getCurrentTexture } = GPUCanvasContext.prototype;
      GPUCanvasContext.prototype.getCurrentTexture = function () {
        globalThis.calls.frames = (globalThis.calls.frames ?? 0) + 1;
        return getCurrentTexture.call(this);
      };
      const { createTexture } = GPUDevice.prototype;
      GPUDevice.prototype.createTexture = function ({ usage, ...rest }) {
        globalThis.device = this;
        globalThis.textures[rest.label] = createTexture.call(this, {
          ...rest,
          usage: usage | GPUTextureUsage.COPY_SRC,
        });
        return globalThis.textures[rest.label];
      };
    };
    const readTexture = async (label) => {
      const { device, textures } = globalThis;
      const buffer = device.createBuffer({
        size: 8 * 128 * 128,
        usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
      });
      const encoder = device.createCommandEncoder();
      encoder.copyTextureToBuffer({ texture: textures[label] }, { buffer, bytesPerRow: 8 * 128 }, [128, 128]);
      device.queue.submit([encoder.finish()]);
      await buffer.mapAsync(GPUMapMode.READ);
      return JSON.stringify([...new Float32Array(buffer.getMappedRange())]);
    };
    const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
    const work = async (page, status) => {
      expect(await status(/wind|Stopped/)).toBe('The wind is 9 m/s.');
      await page.evaluate(() => {
        globalThis.calls = {};
      });
      await page.waitForFunction(() => globalThis.calls.frames >= 3);
      await page.check('#paused');
      const calls = await page.evaluate(() => globalThis.calls);
      expect(calls).toEqual({ frames: calls.frames, createCommandEncoder: calls.frames });

      const read = async (label) => Float64Array.from(JSON.parse(await page.evaluate(readTexture, label)));
      const sum = omnifft.planSync({ kind: 'ifft', shape: [128, 128], norm: 'forward', precision: 'f64' });
      for (const name of ['height', 'shift']) {
        const [expected, actual] = [sum.runSync(await read(`${name}Spectrum`)), await read(`${name}s`)];
        expect(rms(expected.map((value, at) => value - actual[at])) / rms(expected), name).toBeLessThan(1e-6);
      }
      const heights = await read('heights');
      const [real, imaginary] = [0, 1].map((part) => rms(heights.filter((_, at) => at % 2 === part)));
      expect(real).toBeGreaterThan(0.1);
      expect(imaginary).toBeLessThan(1e-5);

      // The steps in brightness along a row of the picture: the sky is smooth, and the sea is not.
      const roughness = async () => {
        const { data, width, channels } = decode(await page.locator('canvas').screenshot());
        const green = (x, y) => data[(y * width + x) * channels + 1];
        const along = (y) => rms(Array.from({ length: 300 }, (_, x) => green(x + 10, y) - green(x + 2, y)));
        return { sky: along(20), sea: rms([180, 210, 240, 270, 300].map(along)) };
      };
      const windy = await roughness();
      expect(windy.sky).toBeLessThan(2);
      expect(windy.sea).toBeGreaterThan(5);
      await page.fill('#wind', '4');
      await status('4 m/s');
      expect(rms(await read('heights'))).toBeLessThan(rms(heights) / 2);
      expect((await roughness()).sea).not.toBe(windy.sea);
    };
    return visit('ocean', work, { before });
  });

  test.each(['image-filter', 'ocean'])('%s says so if there is no WebGPU', (example) =>
    visit(example, async (_, status) => expect(await status('Stopped')).toContain('no WebGPU adapter'), {
      before: () => delete Navigator.prototype.gpu,
    }),
  );
});
