import { expect, test } from 'vitest';
import { reopening } from '../src/support/reopening.js';

/** Each opening has the next of the outcomes. */
function deviceThat(...outcomes) {
  let count = 0;
  const open = async () => {
    const outcome = outcomes[count++];
    if (outcome === 'fails') throw new Error('no adapter');
    return { number: count, lost: outcome === 'is lost' };
  };
  return reopening(open, ({ lost }) => lost);
}

test('callers share one opening, and one reopening after a loss', async () => {
  const open = deviceThat('opens', 'opens');
  const [first, same] = await Promise.all([open(), open()]);
  expect(same).toBe(first);
  first.lost = true;
  expect(await Promise.all([open(), open(), open()])).toEqual(Array(3).fill({ number: 2, lost: false }));
});

test('no failure is kept, of a first opening or of a later one', async () => {
  const open = deviceThat('fails', 'opens', 'fails', 'opens');
  await expect(open()).rejects.toThrow('no adapter');
  (await open()).lost = true;
  await expect(open()).rejects.toThrow('no adapter');
  expect(await open()).toEqual({ number: 4, lost: false });
});

test('a call ends even if every device is lost', async () => {
  expect(await deviceThat('is lost', 'is lost', 'is lost')()).toEqual({ number: 2, lost: true });
});
