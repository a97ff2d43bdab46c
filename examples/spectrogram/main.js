// Feeds a source to worklet.js, and draws the spectra that it sends back.
const TOP_HERTZ = 12_000;
const SIZE = 2048;
const HOP = 512;
const FLOOR = -100;

const status = document.querySelector('#status');
const canvas = document.querySelector('canvas');
const pen = canvas.getContext('2d', { alpha: false });
const waiting = [];
let audio;

function testSignal(context) {
  const tone = new OscillatorNode(context, { frequency: 1000 });
  const sweep = new OscillatorNode(context, { frequency: 6500 });
  const swing = new OscillatorNode(context, { frequency: 0.25, type: 'triangle' });
  const mix = new GainNode(context, { gain: 0.5 });
  swing.connect(new GainNode(context, { gain: 4500 })).connect(sweep.frequency);
  sweep.connect(new GainNode(context, { gain: 0.1 })).connect(mix);
  tone.connect(mix);
  for (const oscillator of [tone, sweep, swing]) oscillator.start();
  return mix;
}

async function microphone(context) {
  const untouched = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
  const stream = await navigator.mediaDevices.getUserMedia({ audio: untouched });
  const release = () => {
    if (context.state === 'closed') for (const track of stream.getTracks()) track.stop();
  };
  context.addEventListener('statechange', release);
  // The visitor may have pressed Stop while the browser was asking.
  release();
  return context.createMediaStreamSource(stream);
}

async function start(source) {
  stop();
  const context = new AudioContext();
  audio = context;
  status.textContent = 'Starting…';
  try {
    await context.audioWorklet.addModule('worklet.js');
    const spectra = new AudioWorkletNode(context, 'spectra', {
      channelCount: 1,
      channelCountMode: 'explicit',
      processorOptions: { size: SIZE, hop: HOP },
    });
    spectra.port.onmessage = ({ data }) => audio === context && receive(data, context.sampleRate / SIZE);
    spectra.onprocessorerror = ({ message }) => stop(`The worklet failed: ${message}`);
    // The worklet's output is silence, but only what reaches the destination is sure to run.
    (await source(context)).connect(spectra).connect(context.destination);
  } catch (error) {
    if (audio === context) stop(`Could not start: ${error.message}`);
  }
}

function stop(reason = 'Stopped.') {
  audio?.close();
  audio = undefined;
  waiting.length = 0;
  status.textContent = reason;
}

/** Spectra come faster than a screen is drawn, and go on coming while the page is hidden. */
function receive(message, hertzPerBin) {
  if (waiting.length === 0) requestAnimationFrame(() => show(waiting.splice(0), hertzPerBin));
  if (waiting.push(message) > canvas.width) waiting.shift();
}

/** Scrolls the picture by a column for each spectrum, and names the peak of the last. */
function show(messages, hertzPerBin) {
  if (messages.length === 0) return;
  const { width, height } = canvas;
  const strip = pen.createImageData(messages.length, height);
  for (let row = 0; row < height; row++) {
    const bin = Math.round((TOP_HERTZ * (1 - (row + 0.5) / height)) / hertzPerBin);
    for (const [column, { decibels }] of messages.entries()) {
      const heat = 3 * 255 * (1 - decibels[bin] / FLOOR);
      strip.data.set([heat, heat - 255, heat - 510, 255], 4 * (row * strip.width + column));
    }
  }
  pen.drawImage(canvas, -strip.width, 0);
  pen.putImageData(strip, width - strip.width, 0);

  const { backend, decibels } = messages.at(-1);
  status.textContent = `${describePeak(decibels, hertzPerBin)}. The backend is ${backend}.`;
}

/** A tone lies between bins, at the top of the parabola through the loudest one and its neighbours. */
function describePeak(decibels, hertzPerBin) {
  const bin = decibels.indexOf(Math.max(...decibels));
  const [left, middle, right] = [-1, 0, 1].map((step) => decibels[bin + step]);
  if (middle === FLOOR) return 'Silence';
  // The end bins have one neighbour.
  const [shift, slope] = Number.isNaN(left + right)
    ? [0, 0]
    : [(left - right) / (2 * (left - 2 * middle + right)), right - left];
  return `Loudest: ${Math.round((bin + shift) * hertzPerBin)} Hz at ${Math.round(middle + (shift * slope) / 4)} dB`;
}

document.querySelector('#test').onclick = () => start(testSignal);
document.querySelector('#microphone').onclick = () => start(microphone);
document.querySelector('#stop').onclick = () => stop();
