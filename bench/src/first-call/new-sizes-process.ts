// The child process for one row of the `new-sizes` suite. It starts its own scipy, so no cache has seen any size.
import { packageVersion } from '#packages';
import { omnifftFunction } from '../contestants/omnifft-function.js';
import { scipy } from '../contestants/scipy.js';
import { loadContestants } from '../load-contestants.js';
import type { Method } from '../results.js';
import { type NewSizesContestant, timeNewSizes } from './new-sizes.js';
import type { NewSizesRecord } from './records.js';

const request: Pick<NewSizesRecord, 'peer' | 'warmUps' | 'workloads'> & { method: Method } = JSON.parse(
  process.argv[2],
);
const ours = omnifftFunction(packageVersion('omnifft'));
const loaded = await loadContestants(request.peer === 'scipy' ? [ours, scipy] : [ours]);
try {
  const contestants = [...loaded.contestants].map(
    ([name, contestant]): NewSizesContestant => ({ name, ours: name === ours.name, contestant }),
  );
  if (request.peer === 'repeated') contestants.push({ ...contestants[0], name: 'repeated', repeated: request.method });
  console.log(JSON.stringify({ contestants: loaded.records, measurements: await timeNewSizes(request, contestants) }));
} finally {
  await loaded.close();
}
