/* All that the walks of one hunt need, whichever order they are made in. */
#ifndef CONSTRAINED_ROW_WORKERS_H
#define CONSTRAINED_ROW_WORKERS_H

#include "search/constrained/constrained_search.h"
#include "search/constrained/walk.h"

typedef struct {
    landscape own; /* of the objective, if there is no goal */
    const landscape *land;
    int64_t ceiling; /* no score is higher */
    row_chart chart;
    rover *rovers;
    int32_t size;
} party;

/* With a rover for each thread. Free it even after a failure. */
bool party_equip(party *p, const hunt_task *task, int32_t threads, error *err);
void party_free(party *p);

#endif
