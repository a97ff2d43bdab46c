import { measure, newDevice, rewriteShaders, spyOn } from './support.js';

/** The faults that a test can give a device's compiler, each as what it replaces in a shader, and with what. */
const FAULTS = {
  // Only the widest shuffle in a subgroup of 8 goes wrong, as it would if subgroups were half the size claimed.
  'short subgroups': [/(subgroupShuffleXor\(select\(.*?!= 0u\), )4u\)/g, (_, call) => `${call}0u)`],
  'refused shuffles': [/subgroupShuffleXor/g, 'noSuchBuiltin'],
  'dropped barriers': [/workgroupBarrier\(\); if/g, 'if'],
  'wrong remainders': [/\) % (\d+)u \//g, ') % ($1u - 1u) /'],
  'transposed matrices': [/subgroupMatrixStore<row_major>/g, 'subgroupMatrixStore<col_major>'],
  'misread tables': [/tables\[start \+ /g, 'tables[start + 0u * '],
};

/**
 * Measures each of the `plans`, which are [spec, strategy]. They run on a caller's device if its `features` are given,
 * with these `faults` in its compiler, and otherwise on the backend's own. A plan that is refused gives its error.
 */
export default async function main(scenarios) {
  const outcomes = [];
  for (const { features, faults = [], plans } of scenarios) {
    const device = features && (await newDevice(features));
    const spoil = (code) => faults.reduce((spoilt, fault) => spoilt.replace(...FAULTS[fault]), code);
    const submissions = device ? spyOn(rewriteShaders(device, spoil).queue, ['submit']) : [];
    for (const [spec, strategy] of plans) {
      submissions.length = 0;
      const outcome = await measure(spec, { device, strategy: strategy ?? undefined }).catch(({ code, message }) => ({
        refusal: `${code}: ${message}`,
      }));
      // Measuring a plan submits once, and so does each probe; in f16 both submit more often.
      outcomes.push({ ...outcome, probes: submissions.length - (outcome.refusal ? 0 : 1) });
    }
    device?.destroy();
  }
  return outcomes;
}
