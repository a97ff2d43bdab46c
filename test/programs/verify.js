// Makes verified plans on one backend, and on the same backend with one operation of its IR changed.
import { plan } from 'omnifft';
import { BACKENDS } from './backends.js';

const reversed = (stage) =>
  stage.kind === 'tile' ? { ...stage, stages: stage.stages.map(reversed) } : { ...stage, direction: -stage.direction };

/** Stands for a driver that miscompiles: its butterflies turn the wrong way. */
const faultyCopyOf = (backend) => ({
  ...backend,
  async open() {
    const device = await backend.open();
    const compile = (ir, settings) => device.compile({ ...ir, stages: ir.stages.map(reversed) }, settings);
    return { ...device, compile, compileAsync: undefined };
  },
});

export default async function main({ backend: name }) {
  const [backend, faulty] = [BACKENDS[name], faultyCopyOf(BACKENDS[name])];
  const outcomes = [];
  for (const spec of [
    { kind: 'fft', shape: [64] },
    { kind: 'rfft', shape: [16, 256], axes: [1] },
  ]) {
    const verified = await plan(spec, { backend, verify: true });
    const contents = await verified.buffers().output.read();
    outcomes.push({
      verified: verified.explain().includes('verified:'),
      startsZeroed: contents.every((value) => value === 0),
      faulty: await plan(spec, { backend: faulty, verify: true }).catch(({ code, message }) => `${code}: ${message}`),
    });
    verified.dispose();
  }
  return outcomes;
}
