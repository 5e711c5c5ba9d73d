#include "front/report/progress.h"

#include "front/report/sections.h"

#include <math.h>
#include <stdio.h>

static void copy_word(char *word, const record *r, const char *key, const char *fallback)
{
    text decoded = {0};
    say_field(&decoded, r, key);
    snprintf(word, CURVE_WORD, "%s", decoded.length > 0 ? decoded.data : fallback);
    make_printable(word, strlen(word));
    text_free(&decoded);
}

/* The trace records from `first` that belong to one run, and where that run ends. */
static size_t measure_run(const record_list *all, size_t first, size_t *end)
{
    size_t count = 0;
    double work = 0;
    for (*end = first; *end < all->count; ++*end) {
        const record *const r = &all->items[*end];
        if (record_is(r, "result") || record_is(r, "step"))
            break;
        if (!record_is(r, "trace"))
            continue;
        if (number_in(r, "work") < work ||
            !span_equal(record_find(r, "by"), record_find(&all->items[first], "by")))
            break;
        work = number_in(r, "work");
        count++;
    }
    return count;
}

static curve_point read_after(const record *r, curve_point before)
{
    const double value = number_in(r, "value"), bound = number_in(r, "bound");
    return (curve_point){
        .work = (double)count_in(r, "work"),
        .seconds = number_in(r, "seconds"),
        .value = isnan(value) ? before.value : value,
        .bound = isnan(bound) ? before.bound : bound,
    };
}

static void extend_to_result(curve *c, const record *result)
{
    curve_point last = c->points[c->count - 1];
    const double work = number_in(result, c->unit);
    if (!record_is(result, "result") || !(work > last.work))
        return;
    last.work = work;
    last.seconds = fmax(last.seconds, number_in(result, "seconds"));
    c->points[c->count++] = last;
}

bool curve_next(const problem *p, size_t *position, curve *c)
{
    const record_list *const all = &p->records;
    size_t first = *position;
    while (first < all->count && !record_is(&all->items[first], "trace"))
        first++;
    if (first == all->count)
        return false;
    const size_t total = measure_run(all, first, position);
    curve_point now = {NAN, NAN, NAN, NAN};
    *c = (curve){.timed = true, .reached = now};
    copy_word(c->by, &all->items[first], "by", "a solver");
    copy_word(c->unit, &all->items[first], "unit", "steps");
    for (size_t k = first, seen = 0; k < *position; k++) {
        if (!record_is(&all->items[k], "trace"))
            continue;
        now = read_after(&all->items[k], now);
        c->timed &= !isnan(now.seconds);
        if (!isnan(now.value) && now.value != c->reached.value)
            c->reached = now;
        if (total <= CURVE_POINTS || seen * (CURVE_POINTS - 1) >= c->count * (total - 1))
            c->points[c->count++] = now;
        seen++;
    }
    if (*position < all->count)
        extend_to_result(c, &all->items[*position]);
    return true;
}

static void say_curve(text *out, const curve *c)
{
    double value = NAN, bound = NAN;
    for (size_t k = c->count; k-- > 0;) {
        value = isnan(c->points[k].value) ? value : c->points[k].value;
        bound = isnan(c->points[k].bound) ? bound : c->points[k].bound;
    }
    const curve_point last = c->points[c->count - 1];
    const size_t letters = strlen(c->unit);
    const bool singular = last.work == 1 && c->unit[letters - 1] == 's';
    text_format(out, "%s, in %.0f %.*s:", c->by, last.work, (int)(letters - singular), c->unit);
    if (!isnan(value)) {
        if (value != last.value)
            text_format(out, " value %.12g to %.12g", value, last.value);
        else
            text_format(out, " value %.12g", value);
        text_format(out, ", reached after %.0f", c->reached.work);
        if (c->timed)
            text_format(out, " (%.3g s)", c->reached.seconds);
    }
    if (!isnan(bound))
        text_format(out, "%s bound %.9g", isnan(value) ? "" : ";", bound);
    if (!isnan(bound) && bound != last.bound)
        text_format(out, " to %.9g", last.bound);
    text_add(out, isnan(value) && isnan(bound) ? " no feasible solution\n" : "\n");
}

void section_progress(const problem_view *v, block_list *s)
{
    text *out = NULL;
    size_t count = 0;
    curve c;
    for (size_t position = 0; curve_next(v->problem, &position, &c);) {
        out = out != NULL ? out : blocks_add_fact(s, "Progress");
        if (count++ < v->limits.rows)
            say_curve(out, &c);
    }
    if (count > v->limits.rows)
        text_format(out, "and %zu more runs\n", count - v->limits.rows);
}
