/* Solves the small problems of a stream side by side. Output, notices and the first error come in
 * the order that one thread would give them. A large problem runs alone. */
#ifndef CLI_BATCH_H
#define CLI_BATCH_H

#include "core/model/problem.h"

typedef struct {
    const char *const *paths;
    int32_t count, threads;
    bool (*solve)(problem *p, error *err);       /* on several threads at once */
    bool (*write)(const problem *p, error *err); /* on one at a time */
} batch_settings;

/* A process runs one batch. After a failure, a thread may be left waiting for input. */
bool batch_run(const batch_settings *settings, error *err);

/* Within `solve`, waits until all earlier problems are written, and is false if one of them failed.
 * Anywhere else it is true at once. */
bool batch_await_turn(error *err);

#endif
