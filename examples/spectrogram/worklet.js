// Runs on the audio thread. The plan and every array are made once, so that `process` leaves no garbage of its own.
import { getWindow, planSync } from 'omnifft/sync';

class Spectra extends AudioWorkletProcessor {
  constructor({ processorOptions: { size, hop } }) {
    super();
    this.hop = hop;
    // A Hann window, scaled so that a sine at full scale reads 0 dB.
    const window = getWindow('hann', size).data.map((value) => (4 / size) * value);
    this.plan = planSync({ kind: 'spectrogram', shape: [size], window, center: false, decibels: true });
    this.recent = new Float32Array(size);
    this.filled = size - hop;
    this.message = { backend: this.plan.backend, decibels: new Float32Array(size / 2 + 1) };
  }

  process(inputs) {
    const samples = inputs[0][0];
    // An input has no channels while nothing plays into it.
    for (let at = 0; at < (samples?.length ?? 0); at++) {
      this.recent[this.filled++] = samples[at];
      if (this.filled < this.recent.length) continue;
      this.plan.runSync(this.recent, this.message.decibels);
      this.port.postMessage(this.message);
      this.recent.copyWithin(0, this.hop);
      this.filled -= this.hop;
    }
    return true;
  }
}

registerProcessor('spectra', Spectra);
