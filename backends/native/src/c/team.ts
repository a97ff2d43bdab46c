import type { ParallelProgram } from '@omnifft/simd';
import { integer } from './literals.js';

/**
 * A ticket is a range of consecutive items that one thread takes at once. A phase has enough tickets to balance the
 * load among the threads, and none holds more than about `MOST_TICKET_WORK` instructions.
 */
const TICKETS_PER_THREAD = 8;
const MOST_TICKET_WORK = 2 ** 20;

/**
 * Prints `execute`, which runs the phases on a team of threads, given the functions `routineN`. The threads draw
 * tickets in order, and a thread that draws from a new phase waits until the tickets of all earlier phases are done.
 * Threads wait for tickets and never for each other, so the run is right even if some threads could not be started.
 */
export function printTeam({ phases, routines }: ParallelProgram, threads: number): string {
  let tickets = 0;
  const rows = phases.map(({ routine, first, count }) => {
    const most = Math.max(1, Math.floor(MOST_TICKET_WORK / routines[routine].itemWork));
    const size = Math.min(Math.ceil(count / (threads * TICKETS_PER_THREAD)), most);
    const start = tickets;
    tickets += Math.ceil(count / size);
    return `  {routine${routine}, ${[first, first + count, size, start, tickets].map(integer).join(', ')}},`;
  });
  return `#include <pthread.h>

enum { THREADS = ${integer(threads)}, TICKETS = ${integer(tickets)}, SPINS = 20000 };

static const struct phase {
  void (*routine)(const word *port, const word *frame, word thread, word item);
  word first_item, end_item, ticket_size, first_ticket, end_ticket;
} phases[] = {
${rows.join('\n')}
};

struct team {
  const word *port, *frame;
  word joined, drawn, done;
  pthread_mutex_t lock;
  pthread_cond_t phase_over;
};

static void await_tickets(struct team *team, word count) {
  for (int spin = 0; spin < SPINS; spin++)
    if (__atomic_load_n(&team->done, __ATOMIC_ACQUIRE) >= count) return;
  pthread_mutex_lock(&team->lock);
  while (__atomic_load_n(&team->done, __ATOMIC_ACQUIRE) < count) pthread_cond_wait(&team->phase_over, &team->lock);
  pthread_mutex_unlock(&team->lock);
}

static void *work(void *argument) {
  struct team *team = argument;
  word thread = __atomic_fetch_add(&team->joined, 1, __ATOMIC_RELAXED), ticket;
  const struct phase *phase = phases;
  while ((ticket = __atomic_fetch_add(&team->drawn, 1, __ATOMIC_RELAXED)) < TICKETS) {
    while (ticket >= phase->end_ticket) phase++;
    await_tickets(team, phase->first_ticket);
    word item = phase->first_item + (ticket - phase->first_ticket) * phase->ticket_size;
    word end = item + phase->ticket_size < phase->end_item ? item + phase->ticket_size : phase->end_item;
    for (; item < end && !__atomic_load_n(team->frame, __ATOMIC_RELAXED); item++)
      phase->routine(team->port, team->frame, thread, item);
    if (__atomic_add_fetch(&team->done, 1, __ATOMIC_ACQ_REL) == phase->end_ticket) {
      pthread_mutex_lock(&team->lock);
      pthread_cond_broadcast(&team->phase_over);
      pthread_mutex_unlock(&team->lock);
    }
  }
  return 0;
}

static void execute(const word *port, const word *frame) {
  struct team team = {port, frame, 0, 0, 0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};
  pthread_t others[THREADS];
  int started = 0;
  while (started < THREADS - 1 && pthread_create(&others[started], 0, work, &team) == 0) started++;
  work(&team);
  while (started > 0) pthread_join(others[--started], 0);
  pthread_cond_destroy(&team.phase_over);
  pthread_mutex_destroy(&team.lock);
}`;
}
