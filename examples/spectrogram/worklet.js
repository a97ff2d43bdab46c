// Runs on the audio thread. The plan and every array are made once, so that `process` leaves no garbage of its own.
import { planSync } from 'omnifft/sync';

class Spectra extends AudioWorkletProcessor {
  constructor({ processorOptions: { size, hop } }) {
    super();
    this.hop = hop;
    this.plan = planSync({ kind: 'rfft', shape: [size] });
    // A Hann window, scaled so that a sine at full scale reads 0 dB.
    this.window = Float32Array.from({ length: size }, (_, at) => (4 / size) * Math.sin((Math.PI * at) / size) ** 2);
    this.recent = new Float32Array(size);
    this.filled = size - hop;
    this.frame = new Float32Array(size);
    this.spectrum = new Float32Array(size + 2);
    this.message = { backend: this.plan.backend, decibels: new Float32Array(size / 2 + 1) };
  }

  process(inputs) {
    const samples = inputs[0][0];
    // An input has no channels while nothing plays into it.
    for (let at = 0; at < (samples?.length ?? 0); at++) {
      this.recent[this.filled++] = samples[at];
      if (this.filled < this.recent.length) continue;
      this.analyse();
      this.recent.copyWithin(0, this.hop);
      this.filled -= this.hop;
    }
    return true;
  }

  analyse() {
    const { recent, window, frame, spectrum, message } = this;
    for (let at = 0; at < frame.length; at++) frame[at] = recent[at] * window[at];
    this.plan.runSync(frame, spectrum);
    for (let bin = 0; bin < message.decibels.length; bin++) {
      message.decibels[bin] = 10 * Math.log10(spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2);
    }
    this.port.postMessage(message);
  }
}

registerProcessor('spectra', Spectra);
