// Walls in the C heap, as V8's code does in one process of a few hundred, and prints how much of it init() loses.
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
