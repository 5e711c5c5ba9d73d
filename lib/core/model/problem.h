/* A problem: the user's model, which no tool rewrites, and the records that tools have added. */
#ifndef MODEL_PROBLEM_H
#define MODEL_PROBLEM_H

#include "core/model/form.h"
#include "core/model/record.h"

enum { MAX_VARIABLES = 20000000 };

typedef enum { SENSE_MIN = -1, SENSE_MAX = 1 } sense;
typedef enum { DOMAIN_BINARY, DOMAIN_SPIN } domain;

typedef struct {
    record *items;
    size_t count, capacity;
} record_list;

/* In these three, `extra` holds the fields of the opening record that we do not know. */
typedef struct {
    char *name;
    sense sense;
    form function;
    record extra;
} objective;

typedef struct {
    char *name;
    double lower, upper;
    form row; /* linear */
    record extra;
} constraint;

/* Starts zeroed and owns all that it points to, but for `origin`. */
typedef struct {
    char *name;
    int32_t n;
    domain domain;
    record extra;
    record_list variables;
    objective *objectives;
    size_t objective_count, objective_capacity;
    constraint *constraints;
    size_t constraint_count, constraint_capacity;
    record_list records; /* all others, comments too, in their order */
    const char *origin;  /* the input that it came from, and the line, for messages */
    int64_t line;
} problem;

/* These append an empty item, valid until the next one is added. NULL on failure. */
objective *problem_add_objective(problem *p, const char *name, sense goal, error *err);
constraint *problem_add_constraint(problem *p, const char *name, error *err);

/* Takes the record over, even on failure. */
bool records_add(record_list *list, record r, error *err);

/* Overwrites `to`, which the caller frees even after a failure. */
bool records_copy(const record_list *from, record_list *to, error *err);

/* Drops the records that have been emptied with record_free(). */
void records_compact(record_list *list);

void records_remove(record_list *list, const char *kind);
size_t records_count(const record_list *list, const char *kind);
void records_free(record_list *list);

/* The last record of a kind, or NULL. */
record *records_last(const record_list *list, const char *kind);

/* The position of the objective with this name, or of the k-th for the number k; -1 if none. */
int32_t problem_find_objective(const problem *p, span name);

/* The most by which qread --inexact may have moved a value of the first objective, or 0. */
double problem_inexactness(const problem *p);

/* Whether value a is strictly better than b for the first objective. */
bool problem_prefers(const problem *p, double a, double b);

/* Sets states[i] to 1 or -1 for each variable that one of the first `count` fix records fixes at 1
 * or 0. The others must be 0, and stay so. */
bool problem_fixings(const problem *p, size_t count, int8_t *states, error *err);

/* The number of variables that the first `fixings` fix records leave free. */
bool problem_count_free(const problem *p, size_t fixings, int32_t *count, error *err);

/* The greatest id of a goal record, or 0. */
int64_t problem_last_goal(const problem *p);

void problem_free(problem *p);

/* Fails with the place of a record, or of the problem if the record is NULL or new. */
#define FAIL_IN(p, r, err, ...) FAIL_AT(err, (p)->origin, problem_line(p, r), __VA_ARGS__)
int64_t problem_line(const problem *p, const record *r);

#endif
