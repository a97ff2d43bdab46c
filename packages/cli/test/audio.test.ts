import { readdirSync, readFileSync } from 'node:fs';
import { interpolateInferno } from 'd3-scale-chromatic';
import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { sine, wav } from './files.js';
import { expectRefusal, inEmptyFolders, json, omnifft } from './support.js';

inEmptyFolders();

const FLOAT = { tag: 3, bits: 32 };
const sum =
  (...signals) =>
  (seconds) =>
    signals.reduce((total, signal) => total + signal(seconds), 0);
const inTurn = (first, second) => (seconds) => (seconds < 1 ? first : second)(seconds);

function expectPeaks({ peaks, sampleRate, nFft }, expected) {
  expect(peaks).toHaveLength(expected.length);
  for (const [rank, [frequency, amplitude]] of expected.entries()) {
    expect(Math.abs(peaks[rank].frequency - frequency)).toBeLessThan((0.01 * sampleRate) / nFft);
    expect(Math.abs(peaks[rank].level - 20 * Math.log10(amplitude))).toBeLessThan(0.05);
    expect(Math.abs(peaks[rank].amplitude / amplitude - 1)).toBeLessThan(0.006);
  }
}

describe('spectrum', () => {
  test.each(['', '--n-fft 1001', '--n-fft 8000 --backend js'])(
    'finds tones between bins, and no sidelobes: %s',
    async (flags) => {
      const signal = sum(sine(440.3, 0.5), sine(1234.56, 0.05), sine(3210.9, 1e-4), () => -0.2);
      const result = await json(`spectrum a.wav ${flags}`, { 'a.wav': wav([signal], FLOAT) });
      expectPeaks(result, [
        [440.3, 0.5],
        [0, 0.2],
        [1234.56, 0.05],
        [3210.9, 1e-4],
      ]);
    },
  );

  test('finds a tone at half the sample rate', async () => {
    const alternating = (seconds) => 0.5 * Math.cos(8000 * Math.PI * seconds);
    expectPeaks(await json('spectrum a.wav', { 'a.wav': wav([alternating]) }), [[4000, 0.5]]);
  });

  test('averages the power of channels, or takes one, over the time that is asked for', async () => {
    const signals = [inTurn(sine(500, 0.5), sine(700, 0.5)), inTurn(sine(500, -0.5), sine(900, 0.25))];
    const files = { 'a.wav': wav(signals, { ...FLOAT, length: 16_000 }) };
    expectPeaks(await json('spectrum a.wav --end 1', files), [[500, 0.5]]);
    expectPeaks(await json('spectrum a.wav --start 0:01 --peaks 1'), [[700, 0.5 * Math.SQRT1_2]]);
    const result = await json('spectrum a.wav --start 1 --end 99 --channel 2');
    expectPeaks(result, [[900, 0.25]]);
    expect(result).toMatchObject({
      version: 1,
      sampleRate: 8000,
      channels: 2,
      channel: 2,
      duration: 2,
      start: 1,
      end: 2,
    });
  });

  test('runs on the backend that was tuned for an rfft of its frames', async () => {
    await json('tune rfft 256 --backend js --time-limit 0.05 --wisdom w.json', { 'a.wav': wav([sine(1000)]) });
    const wisdom = JSON.parse(readFileSync('w.json', 'utf8'));
    wisdom.entries[0].rivals = ['wasm', 'threads', 'native', 'webgpu', 'webgl', 'tfjs'];
    const files = { 'w.json': JSON.stringify(wisdom) };
    expect(await json('spectrum a.wav --n-fft 256 --wisdom w.json', files)).toMatchObject({ backend: 'js' });
  });

  test('prints a table, or that there are no peaks', async () => {
    const { stdout } = await omnifft('spectrum a.wav', { 'a.wav': wav([sine(1000, 0.5)]) });
    expect(stdout).toMatch(
      /^a.wav: 8000 Hz, 16-bit PCM, mono, 0 to 1 s\n.*Hz +dB +amplitude\n1000.00 +-6.0 +0.500\n$/s,
    );
    expect((await omnifft('spectrum a.wav', { 'a.wav': wav([() => 0]) })).stdout).toContain('No peaks');
  });

  test.each([
    ['--channel 2', 'a.wav has 1 channel'],
    ['--channel 0', 'at least 1'],
    ['--start 1', 'a.wav lasts 1 s'],
    ['--start 0.5 --end 0.2', 'must be after --start'],
    ['--start 1,5', 'seconds such as 2.5'],
    ['--end 0.0001', '1 sample to analyse'],
    ['--n-fft 8001', '8000 samples to analyse in a.wav, and --n-fft is 8001'],
    ['--backend cuda', 'wasm'],
  ])('refuses %s', (flags, cause) => expectRefusal(`spectrum a.wav ${flags}`, cause, { 'a.wav': wav([sine(1)]) }));
});

describe('spectrogram', () => {
  const PLOT = { x: 84, y: 68, width: 1000, height: 512 };
  const SHADES = Array.from({ length: 256 }, (_, shade) => interpolateInferno(shade / 255).slice(1));
  const melody = wav([inTurn(sine(1000, 0.5), sine(3000, 0.005))], { ...FLOAT, length: 16_000 });

  /** Reads levels back from the colours. Positions are shares of the plot, from its bottom left. */
  function pictureOf(path, [low, high]) {
    const { data, width, channels } = decode(readFileSync(path));
    const colourAt = (x, y) => Buffer.from(data.subarray((y * width + x) * channels).subarray(0, 3)).toString('hex');
    const levelAt = (across, up) => {
      const colour = colourAt(
        PLOT.x + Math.floor(across * PLOT.width),
        PLOT.y + PLOT.height - 1 - Math.floor(up * PLOT.height),
      );
      expect(SHADES).toContain(colour);
      return low + ((high - low) * SHADES.indexOf(colour)) / 255;
    };
    const hasInk = (x, y, size) =>
      Array.from({ length: size ** 2 }).some((_, at) => colourAt(x + (at % size), y + Math.floor(at / size)) < '80');
    return { levelAt, hasInk };
  }

  test('puts each tone at its time, frequency and level, between labelled axes', async () => {
    const { levels } = await json('spectrogram a.wav a.png', { 'a.wav': melody });
    expect(levels).toEqual([-100, 0]);
    const { levelAt, hasInk } = pictureOf('a.png', levels);
    expect(levelAt(0.48, 1 / 4)).toBeCloseTo(-6, 0);
    expect(levelAt(0.52, 3 / 4)).toBeCloseTo(-46, 0);
    expect([levelAt(0.52, 1 / 4), levelAt(0.48, 3 / 4), levelAt(0.25, 0.5)]).toEqual([-100, -100, -100]);
    expect([hasInk(14, 314, 20), hasInk(574, 612, 20), hasInk(300, 612, 20)]).toEqual([true, true, false]);
  });

  test('with --mel, puts each tone at its place on the mel scale, and leaves no band empty', async () => {
    const heightOf = (hertz) => Math.log1p(hertz / 700) / Math.log1p(4000 / 700);
    const { levels, nMels } = await json('spectrogram a.wav a.png --n-mels 20 --n-fft 1024', { 'a.wav': melody });
    expect(nMels).toBe(20);
    const { levelAt } = pictureOf('a.png', levels);
    // The nearest band takes at least half of a tone's power.
    for (const [across, hertz, level] of [
      [0.25, 1000, -6],
      [0.75, 3000, -46],
    ]) {
      expect(levelAt(across, heightOf(hertz))).toBeGreaterThan(level - 3.5);
      expect(levelAt(across, heightOf(hertz))).toBeLessThan(level + 0.5);
    }
    expect(levelAt(0.25, heightOf(3000))).toBe(levels[0]);

    expect(await json('spectrogram a.wav a.svg --mel')).toMatchObject({ nMels: 128 });
    const y = Math.floor(PLOT.y + PLOT.height * (1 - heightOf(1000))) + 5.5;
    expect(readFileSync('a.svg', 'utf8')).toMatch(new RegExp(`<text x="75" y="${y}" [^>]*>1000<`));

    const click = wav([(seconds) => Number(seconds === 0.5)]);
    const flat = pictureOf(
      'b.png',
      (await json('spectrogram b.wav b.png --mel --n-fft 64', { 'b.wav': click })).levels,
    );
    for (let row = 0; row < PLOT.height; row++) expect(flat.levelAt(0.5, row / PLOT.height)).toBeGreaterThan(-50);
  });

  test('keeps a click that is far shorter than a pixel', async () => {
    const click = wav([(seconds) => (seconds === 10.01 ? 0.5 : 0)], { length: 160_000 });
    const { levels } = await json('spectrogram a.wav a.png --n-fft 16', { 'a.wav': click });
    const { levelAt } = pictureOf('a.png', levels);
    // It falls midway between two frames, an eighth of the window from the centre of each.
    expect(levelAt(0.5005, 0.5)).toBeCloseTo(20 * Math.log10((0.5 * 4 * Math.cos(Math.PI / 8) ** 2) / 16), 0);
    expect([levelAt(0.4995, 0.5), levelAt(0.5015, 0.5)]).toEqual([levels[0], levels[0]]);
  });

  test('labels an excerpt with its own times and band, and a name stays text', async () => {
    await json('spectrogram a&b.wav a.SVG --start 1.5 --max-frequency 2000', { 'a&b.wav': melody });
    const svg = readFileSync('a.SVG', 'utf8');
    for (const label of ['a&#38;b.wav', 'Time (s)', 'Frequency (Hz)', 'Level (dB of full scale)'])
      expect(svg).toContain(`>${label}<`);
    expect(svg).toMatch(/<text x="84.5" [^>]*>1.50</);
    expect(svg).toMatch(/<text x="584.5" [^>]*>1.75</);
    expect(svg).toMatch(/<text x="75" y="329.5" [^>]*>1000</);
  });

  test('draws silence, and a file of five samples', async () => {
    expect(await json('spectrogram a.wav a.svg', { 'a.wav': wav([() => 0], { length: 5 }) })).toMatchObject({
      nFft: 5,
      levels: [-100, 0],
    });
  });

  test('overwrites nothing unasked', async () => {
    await expectRefusal('spectrogram a.wav a.svg', 'a.svg exists; pass --overwrite', {
      'a.wav': melody,
      'a.svg': 'mine',
    });
    await expectRefusal('spectrogram a.wav a.wav --overwrite', 'must end in .png or .svg');
    await expectRefusal('spectrogram a.wav none/a.png', 'cannot write none/a.png: no such file');
    await expectRefusal('spectrogram b.wav a.svg --overwrite', 'truncated', { 'b.wav': melody.subarray(0, 30) });
    expect(readFileSync('a.svg', 'utf8')).toBe('mine');
    await json('spectrogram a.wav a.svg --overwrite');
    expect(readFileSync('a.svg', 'utf8')).toMatch(/^<svg/);
    expect(readdirSync('.').sort()).toEqual(['a.svg', 'a.wav', 'b.wav']);
  });
});
