// Renders a signal through the worklet of streams-processor.js, and compares each stream with its function in f64.
import { channelize, convolve, stft } from 'omnifft/sync';

const RATE = 48_000;
const noise = (length, seed) => new Float32Array(length).map((_, at) => Math.sin(seed * at * at));

function relativeError(parts, expected) {
  let [at, differences, squares] = [0, 0, 0];
  for (const part of parts) {
    for (const value of part) {
      differences += (value - expected[at]) ** 2;
      squares += expected[at++] ** 2;
    }
  }
  return at === expected.length ? Math.sqrt(differences / squares) : `${at} values and not ${expected.length}`;
}

export default async function main({ processor, backend }) {
  // The signal is the longer, so that every partition of the kernel takes part.
  const [signal, kernel] = [noise(3100 * 128, 1), noise(8 * RATE, 2)];
  const framing = { nFft: 1024, frameLength: 900, hop: 300, padMode: 'reflect', padEnd: true };
  const channels = 12;
  const context = new OfflineAudioContext(1, signal.length, RATE);
  await context.audioWorklet.addModule(URL.createObjectURL(new Blob([processor], { type: 'text/javascript' })));
  const node = new AudioWorkletNode(context, 'streams', { processorOptions: { kernel, framing, channels, backend } });
  const failure = new Promise((_, reject) => {
    node.onprocessorerror = ({ message }) => reject(new Error(message));
  });
  const reply = () =>
    Promise.race([
      failure,
      new Promise((resolve) => {
        node.port.onmessage = ({ data }) => resolve(data);
      }),
    ]);
  const backends = await reply();

  const buffer = context.createBuffer(1, signal.length, RATE);
  buffer.copyToChannel(signal, 0);
  const source = new AudioBufferSourceNode(context, { buffer });
  source.connect(node).connect(context.destination);
  source.start();
  const played = (await context.startRendering()).getChannelData(0);
  node.port.postMessage(signal.length);
  const kept = await reply();

  const precision = 'f64';
  const errors = {
    convolver: relativeError([played], convolve(signal, kernel, { precision }).data.subarray(0, signal.length)),
    channelizer: relativeError(kept.channelizer, channelize(signal, { channels, precision }).data),
    stft: relativeError(kept.stft, stft(signal, { ...framing, precision }).data),
    istft: relativeError(kept.istft, signal),
  };
  return { backends, errors };
}
