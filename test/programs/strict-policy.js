import { runConformance } from '@omnifft/conformance';
import { js } from '@omnifft/js';
import { listBackends, plan, rfft } from 'omnifft';

async function errorOf(attempt) {
  try {
    await attempt();
  } catch (error) {
    return error.code ?? error.name;
  }
}

export default async function main() {
  const { cases } = await runConformance(js, { maxLength: 64 });
  return {
    evalError: await errorOf(() => new Function('return 1')),
    wasm: (await listBackends()).find(({ name }) => name === 'wasm'),
    namedError: await errorOf(() => rfft([1, 2, 3, 4], { backend: 'wasm' })),
    chosen: (await plan({ kind: 'fft', shape: [1024] })).backend,
    spectrum: [...(await rfft([1, 2, 3, 4])).data],
    failures: cases.length > 0 ? cases.filter(({ passed }) => !passed) : 'no case ran',
  };
}
