import { listCases, runConformance } from '@omnifft/conformance';
import { webgpu } from '@omnifft/webgpu';
import { hazardsIn } from '../wgsl/hazards.js';
import { newDevice } from './support.js';

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** `count` cases, taken from the groups in number. Each `phase` gives others, spread evenly through each group. */
function sampleOf(cases, count, phase) {
  if (count >= cases.length) return cases;
  const groups = [...new Set(cases.map(({ group }) => group))].map((name) =>
    cases.filter(({ group }) => group === name),
  );
  return Array.from({ length: count }, (_, at) => {
    const number = phase * count + at;
    const group = groups[number % groups.length];
    return group[Math.floor(((number * GOLDEN_RATIO) % 1) * group.length)];
  });
}

/** Runs so many cases of each precision in `counts`, and those named, with `strategy` in place of the default. */
export default async function main({ strategy, subgroups, defaultLimits, counts, phase = 0, maxLength, named = [] }) {
  const gpuDevice = subgroups || defaultLimits ? await newDevice(subgroups ? ['subgroups'] : []) : undefined;
  let shuffling = 0;
  const [hazards, failedProbes] = [[], []];
  const backend = {
    ...webgpu,
    async open() {
      const device = await webgpu.open(gpuDevice);
      return {
        ...device,
        target: (arithmetic, settings) =>
          device.target(arithmetic, { ...settings, strategy: settings.strategy ?? strategy }),
        async compile(plan, settings) {
          const program = await device.compile(plan, settings);
          const schedule = program.describe();
          if (schedule.includes('<shuffles>')) shuffling++;
          failedProbes.push(...(schedule.match(/.*probe.*/g) ?? []));
          hazards.push(...device.shadersOf(plan, settings).flatMap(hazardsIn));
          return program;
        },
      };
    },
  };

  const keyOf = (info) => [info.group, info.name, info.precision, info.strategy].join();
  const all = listCases(backend).filter(({ length }) => length <= (maxLength ?? Infinity));
  const chosen = Object.entries(counts).flatMap(([precision, count], at) =>
    sampleOf(
      all.filter((info) => info.precision === precision),
      count,
      phase + 5 * at,
    ),
  );
  chosen.push(...all.filter((info) => info.strategy === 'default' && named.includes(`${info.precision} ${info.name}`)));
  const keys = new Set(chosen.map(keyOf));
  const filter = (info) => keys.has(keyOf(info));
  const { device, cases, totals } = await runConformance(backend, { filter });
  gpuDevice?.destroy();
  return {
    device,
    shuffling,
    hazards,
    failedProbes,
    passed: totals.passed,
    precisions: [...new Set(cases.map(({ precision }) => precision))],
    failures: cases.filter(({ passed }) => !passed),
  };
}
