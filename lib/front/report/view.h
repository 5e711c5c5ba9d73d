/* A problem made ready for a report: its names by index, and its solutions in order. */
#ifndef REPORT_VIEW_H
#define REPORT_VIEW_H

#include "core/model/encoding.h"
#include "core/model/solution.h"
#include "front/report/blocks.h"
#include "front/report/phrases.h"
#include "front/report/shape.h"

/* Where lists are cut. */
typedef struct {
    size_t top;   /* solutions and choices */
    size_t rows;  /* of other tables */
    size_t names; /* in one list of variables */
    bool page;    /* leave out the bits and the repeats that a terminal keeps for scripts */
} report_limits;

typedef struct {
    const problem *problem;
    report_limits limits;
    span *names; /* still encoded; NULL if no variable has one */
    bit_encoding encoding;
    solution_list solutions;
    size_t *order;       /* feasible solutions first, each kind from the best down */
    size_t feasible;     /* their number */
    double value, bound; /* the best of each, or NaN */
    /* Each may be NULL. The first three are as in optimum_claims. */
    const record *tightest, *optimal, *infeasible, *study;
    solution_shape shape; /* empty until view_find_shape() */
} problem_view;

/* The problem must outlive the view. Close it even after a failure. */
bool view_open(problem_view *v, const problem *p, report_limits limits, error *err);
void view_close(problem_view *v);

/* Sets the shape, which only a problem that is reported in full needs. Call it at most once. */
bool view_find_shape(problem_view *v, error *err);

/* The solution at this place in the order. */
const uint64_t *view_point(const problem_view *v, size_t place);
const record *view_solution(const problem_view *v, size_t place);

/* How many of them a report lists. */
size_t view_listed(const problem_view *v);

/* Sets a list to the best solution, in the variables of the shape's model. Free it even after a
 * failure. */
bool view_best_in_shape(const problem_view *v, point_list *best, error *err);

/* Whether an integer starts from a value other than 0, which has moved into the rows' limits. */
bool view_has_bases(const problem_view *v);

/* The first goal of the search that this result sums up, or NULL if it had none. */
const record *view_goal_of(const problem_view *v, const record *result);

/* The records above the last step of qmerge, which come from several runs. They stay the problem's.
 */
record_list view_merged_records(const problem_view *v);

/* Steps through the records of a kind: start with NULL, and NULL is the end. */
const record *view_next(const problem_view *v, const char *kind, const record *previous);

typedef enum { SELECT_LEAST, SELECT_LARGEST_ABSOLUTE } selection_order;

enum { MAX_SELECTED = 40 };

typedef struct {
    const record *records[MAX_SELECTED + 1];
    double numbers[MAX_SELECTED + 1];
    size_t count, total;
} record_selection;

/* The first `most` records of a kind by a field, among those that have it. */
record_selection view_select(const problem_view *v, const char *kind, const char *key,
                             selection_order order, size_t most);

/* Whether the record's index is that of a bit of an integer, or of a product. */
bool view_hides(const problem_view *v, const record *r);

/* Its name, or x and its index. A bit of an integer has the integer's name. */
void say_variable(text *out, const problem_view *v, size_t index);

/* "tent = 1", or "tent = +1" for a spin, from the fields index and value. */
void say_assignment(text *out, const problem_view *v, const record *r);

/* Whether the user's variables are few enough for say_values(). */
bool values_fit(const problem_view *v);

/* The user's variables at a point, as a string of bits or, with integers, a list of numbers. */
void say_values(text *out, const problem_view *v, const uint64_t *x);

/* The variables that are 1 in a field of bits, and the values of the integers. Given another such
 * field, it says how x differs from that one, called `name`, where this is shorter. */
void say_choice(text *out, const problem_view *v, span x, span other, const char *name);

/* "optimal in 40%" for a robust record, or "best known in 40%" unless all scenarios are proven. */
void say_standing(text *out, const problem_view *v, const record *choice);

/* The term of an effect record. */
void say_term(text *out, const problem_view *v, const record *effect);

#endif
