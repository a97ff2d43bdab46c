// Prints what 'auto' chooses in a process of its own, for the scenario that the first argument names.
import { Session } from 'node:inspector';
import { fft, listBackends, plan, rfft } from 'omnifft';

const LARGE = { kind: 'fft', shape: [256, 1024], axes: [1] };

function loadedScripts() {
  const session = new Session();
  const urls = [];
  session.connect();
  session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
  session.post('Debugger.enable');
  session.disconnect();
  return urls.filter((url) => url.startsWith('file:') || url.startsWith('/'));
}

const scenarios = {
  async small() {
    for (let call = 0; call < 1100; call++) await rfft(new Float32Array(4096));
    await fft(new Float64Array(1009));
    await plan({ kind: 'fft', shape: [65536] });
    await plan({ kind: 'fft', shape: [64] }, { memoryLimit: 1 }).catch(() => {});
    return loadedScripts();
  },

  async native() {
    const fallbacks = [];
    const options = { threads: 1, onFallback: (fallback) => fallbacks.push(fallback) };
    const cold = (await plan(LARGE, options)).explain();
    await plan(LARGE, { backend: 'native' });
    const paid = (await plan(LARGE, options)).backend;
    const measured = (await plan({ kind: 'fft', shape: [512] }, { effort: 'measure', timeLimit: 0 })).explain();
    return { cold, paid, measured, fallbacks };
  },

  async software() {
    const { device } = (await listBackends()).find(({ name }) => name === 'webgpu');
    const large = (await plan(LARGE, { resident: true })).explain();
    const half = (await plan({ kind: 'fft', shape: [64], precision: 'f16' })).backend;
    const options = { backend: 'webgpu', strategy: 'fused', effort: 'measure', timeLimit: Infinity };
    const tuned = (await plan({ kind: 'fft', shape: [64, 8], axes: [1] }, options)).explain();
    return { device, large, half, tuned };
  },
};

console.log(JSON.stringify(await scenarios[process.argv[2]]()));
