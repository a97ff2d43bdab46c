// The AudioWorklet's module. It runs one block of a trial in each render quantum, and answers a message with the check.
import { Trial, type TrialRequest } from './trial.js';

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: unknown): void;

class TrialProcessor extends AudioWorkletProcessor {
  private readonly trial: Trial;
  private readonly blocks: number;
  private block = 0;

  constructor({ processorOptions }: { processorOptions: TrialRequest }) {
    super();
    this.trial = new Trial(processorOptions);
    this.blocks = processorOptions.blocks;
    this.port.onmessage = () => this.port.postMessage(this.trial.finish());
  }

  process(): boolean {
    const { trial } = this;
    if (this.block < this.blocks) trial.keep(trial.stream.process(this.block));
    // The message goes in a later quantum, so that no block's time includes it.
    else if (this.block === this.blocks) this.port.postMessage('done');
    this.block++;
    return true;
  }
}

registerProcessor('trial', TrialProcessor);
