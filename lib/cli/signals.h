/* The first SIGINT or SIGTERM asks the tool to finish early. A later one ends it at once. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include <stdatomic.h>

/* The number of that first signal, or 0. */
extern atomic_int signal_received;

/* Not 0 after that signal or signals_halt_work(). Solvers watch it. */
extern atomic_int work_halted;

void signals_halt_work(void);
void signals_install(void);

/* Names the file to remove if a signal ends the tool; NULL for none. */
void signals_guard_file(const char *path);

#endif
