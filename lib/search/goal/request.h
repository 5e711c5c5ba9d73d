/* What the user asks of a search, and the small language in which goals are written. */
#ifndef GOAL_REQUEST_H
#define GOAL_REQUEST_H

#include "core/base/monitor.h"
#include "core/base/span.h"
#include "search/tabu/score_goal.h"

enum { MAX_GOALS = 1000, MOVES_AUTO = -1 };

typedef struct {
    double value;
    bool percent; /* of the best known value */
} goal_end;

/* A target has equal ends. */
typedef struct {
    span objective; /* a name or a number from 1 */
    goal_end low, high;
} goal_range;

/* The options as they were typed. An empty span is an option that was not given. */
typedef struct {
    span targets, intervals, joint, weights, best_known;
} goal_words;

typedef struct {
    const char *tool; /* for the records */
    notice_handler notice;

    bool textbook;
    bool expanded; /* search the QUBO with the penalties in it, and not the rows */
    bool no_recovery;
    bool trace;
    int32_t tenure;
    int64_t moves; /* for the whole problem, or MOVES_AUTO */
    size_t count;  /* for each goal */
    int32_t distance;
    double stop_at;   /* NaN for none */
    double tolerance; /* NaN for the default */

    /* Either separate goals on the first objective, or the parts of one joint goal. */
    goal_range ranges[MAX_GOALS];
    int32_t range_count;
    bool joint, lexicographic;
    double weights[MAX_GOALS][MAX_CRITERIA]; /* a joint goal is sought once for each row */
    int32_t weight_rows;
    int32_t frontier;                /* or for so many weightings of two objectives */
    double best_known[MAX_CRITERIA]; /* for each objective */
    int32_t best_known_count;
    bool best_found; /* the best known values are those of the solutions in the stream */
} search_request;

/* Fills in the goals, which refer to the words, and checks them against the rest of the request. */
bool request_parse_goals(search_request *request, const goal_words *words, error *err);

#endif
