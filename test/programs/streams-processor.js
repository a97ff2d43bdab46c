// An AudioWorklet's module. It plays its input through a convolver, and keeps what the other streams make of it.
import { createChannelizer, createConvolver, createIstft, createStft } from 'omnifft/sync';

class Streams extends AudioWorkletProcessor {
  constructor({ processorOptions: { kernel, framing, channels, backend } }) {
    super();
    this.convolver = createConvolver(kernel, { backend });
    this.channelizer = createChannelizer({ channels, backend });
    this.analysis = createStft({ ...framing, backend });
    this.synthesis = createIstft({ ...framing, backend });
    this.bands = new Float32Array(this.channelizer.outputLength(128));
    this.spectra = new Float32Array(this.analysis.outputLength(128));
    this.samples = new Float32Array(this.synthesis.outputLength(this.spectra.length / (2 * this.analysis.bins)));
    this.channels = channels;
    this.kept = { channelizer: [], stft: [], istft: [] };
    this.port.onmessage = ({ data: length }) => {
      this.invert(this.analysis.flush(this.spectra));
      this.kept.istft.push(this.samples.slice(0, this.synthesis.flush(this.samples, length)));
      this.port.postMessage(this.kept);
    };
    this.port.postMessage(
      [this.convolver, this.channelizer, this.analysis, this.synthesis].map((each) => each.backend),
    );
  }

  invert(frames) {
    this.kept.stft.push(this.spectra.slice(0, 2 * this.analysis.bins * frames));
    this.kept.istft.push(this.samples.slice(0, this.synthesis.process(this.spectra, this.samples, frames)));
  }

  process([[input]], [[output]]) {
    this.convolver.process(input, output);
    this.kept.channelizer.push(this.bands.slice(0, 2 * this.channels * this.channelizer.process(input, this.bands)));
    this.invert(this.analysis.process(input, this.spectra));
    return true;
  }
}

registerProcessor('streams', Streams);
