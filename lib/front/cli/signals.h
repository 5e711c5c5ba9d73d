/* SIGINT, SIGTERM, SIGHUP and SIGXCPU ask the tool to finish early. A later SIGINT or SIGTERM ends
 * it at once. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include <stdatomic.h>

/* The number of that first signal, or 0. */
extern atomic_int signal_received;

/* Not 0 after that signal or signals_halt_work(). Solvers watch it. */
extern atomic_int work_halted;

void signals_halt_work(void);
void signals_install(void);

/* From the first call to the second, the file is removed if a signal ends the tool. */
void signals_remove_on_exit(const char *path);
void signals_keep_on_exit(const char *path);

#endif
