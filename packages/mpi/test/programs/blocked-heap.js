// Maps a page just past the C heap so that the heap cannot grow, as V8's code happens to in one process of a few
// hundred. Prints how many bytes of the heap init() then discards.
import { init } from '@omnifft/mpi';
import koffi from 'koffi';

const PRIVATE_ANONYMOUS_UNLESS_TAKEN = 0x100022;
const libc = koffi.load(null);
const sbrk = libc.func('uintptr_t sbrk(intptr_t)');
const mmap = libc.func('void *mmap(uintptr_t, size_t, int, int, int, long)');

const end = sbrk(0);
mmap(end, 4096, 0, PRIVATE_ANONYMOUS_UNLESS_TAKEN, -1, 0);
await init();
console.log(end - sbrk(0));
