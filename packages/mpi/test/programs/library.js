// Prints the name of the library that init() loaded, or the error that it rejected with.
import { init } from '@omnifft/mpi';

try {
  const world = await init();
  const ranks = await world.gather(world.rank);
  if (world.rank === 0) console.log(JSON.stringify({ library: world.library, ranks }));
} catch ({ name, code, message }) {
  console.log(JSON.stringify({ name, code, message }));
}
