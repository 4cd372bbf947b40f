/* Turns the library's notes (src/base/races.rs) into requests to DRD, Valgrind's race detector. */

#ifndef DETECTOR_H
#define DETECTOR_H

/* How many loops so far had tasks on more than one thread. */
int count_shared_loops(void);

/* If set, this is called within every task of a shared loop. */
extern void (*in_every_task)(void);

#endif
