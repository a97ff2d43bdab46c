// An AudioWorklet's module: it calls the sync entry there, and filters its input with a convolver.
import * as omnifft from 'omnifft/sync';
import { callEverything } from './worklet-calls.js';

class Filter extends AudioWorkletProcessor {
  constructor({ processorOptions: { kernel, backend } }) {
    super();
    this.convolver = omnifft.createConvolver(kernel, { backend });
    const absent = ['TextEncoder', 'performance', 'setTimeout'].filter((name) => !(name in globalThis));
    this.port.postMessage({ absent, results: callEverything(omnifft, backend) });
  }

  process([[input]], [[output]]) {
    if (input) this.convolver.process(input, output);
    return true;
  }
}

registerProcessor('filter', Filter);
