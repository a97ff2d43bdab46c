import { plan } from 'omnifft';
import { median } from '../statistics.js';
import { Cube } from './cube.js';

/**
 * Times a plan with a memory limit against a plan with none, alternately, on the same host arrays and the same backend.
 */
export async function measureLimited(side: number, backend: string, rounds: number): Promise<string> {
  const cube = new Cube(side);
  const spec = { kind: 'fft', shape: cube.shape } as const;
  const whole = await plan(spec, { backend });
  const limited = await plan(spec, { backend: whole.backend, memoryLimit: cube.memoryLimit });
  const [input, output] = [0, 1].map(() => new Float32Array(cube.bytes / 4));
  const planeIn = (array: Float32Array, plane: number): Float32Array =>
    array.subarray(plane * cube.planeScalars, (plane + 1) * cube.planeScalars);
  for (let plane = 0; plane < side; plane++) cube.fill(planeIn(input, plane), plane);

  const cases = Object.entries({ unlimited: whole, limited }).map(([name, transform]) => ({
    name,
    transform,
    error: 0,
    wall: [] as number[],
    cpu: [] as number[],
  }));
  for (const each of cases) {
    await each.transform.run(input, output.fill(0));
    each.error = cube.check((plane) => planeIn(output, plane));
  }
  for (let round = 0; round < rounds; round++) {
    for (const { transform, wall, cpu } of cases) {
      const [began, used] = [performance.now(), process.cpuUsage()];
      await transform.run(input, output);
      const { user, system } = process.cpuUsage(used);
      wall.push(performance.now() - began);
      cpu.push((user + system) / 1000);
    }
  }
  whole.dispose();
  limited.dispose();

  const ratio = (clock: 'wall' | 'cpu'): string =>
    `${median(cases[1][clock].map((time, round) => time / cases[0][clock][round])).toFixed(2)}×`;
  return [
    `in memory: ${cube}, on ${whole.backend}`,
    ...cases.map(
      ({ name, wall, cpu, error }) =>
        `  ${name.padEnd(9)} ${median(wall).toFixed(0)} ms, ${median(cpu).toFixed(0)} ms of CPU, error ${error.toExponential(1)}`,
    ),
    `  limited over unlimited: ${ratio('wall')}, and ${ratio('cpu')} in CPU time (medians of ${rounds} rounds)`,
  ].join('\n');
}
