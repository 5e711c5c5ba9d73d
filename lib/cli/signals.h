/* The first SIGINT or SIGTERM asks the tool to finish early. A later one ends it at once. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include <stdatomic.h>

/* The number of that first signal, or 0. */
extern atomic_int signal_received;

void signals_install(void);

/* Names the file to remove if a signal ends the tool; NULL for none. */
void signals_guard_file(const char *path);

#endif
