#include "convert/import/triples.h"

#include "convert/import/graph.h"
#include "core/base/memory.h"
#include "core/base/number.h"

#include <inttypes.h>
#include <math.h>

/* The line of each entry, stored only where entries do not follow line by line. */
typedef struct {
    struct {
        int64_t entry, line;
    } * jumps;
    size_t count, capacity;
} line_map;

static int64_t line_of(const line_map *map, int64_t entry)
{
    for (size_t k = map->count; k-- > 0;)
        if (map->jumps[k].entry <= entry)
            return map->jumps[k].line + entry - map->jumps[k].entry;
    return 0;
}

static bool note_line(line_map *map, int64_t entry, int64_t line, error *err)
{
    if (line_of(map, entry) == line)
        return true;
    if (!RESERVE(map->jumps, map->capacity, map->count + 1, err))
        return false;
    map->jumps[map->count].entry = entry;
    map->jumps[map->count++].line = line;
    return true;
}

bool triples_read_header(scanner *s, imported_model *model, triple_block *block, error *err)
{
    return scan_advance(s, err) && triples_read_counts(s, model, block, err);
}

bool triples_read_counts(scanner *s, imported_model *model, triple_block *block, error *err)
{
    int64_t n = 0;
    *block = (triple_block){.base = 1, .pair_factor = 2};
    if (!scan_int(s, "the number of variables", 0, MAX_VARIABLES, &n, err) ||
        !scan_int(s, "the number of entries", 0, INT64_MAX, &block->entries, err))
        return false;
    model->n = (int32_t)n;
    block->header_line = s->in->number;
    return true;
}

bool triples_advance(scanner *s, const triple_block *block, int64_t k, error *err)
{
    return scan_advance(s, err) &&
           (!scan_at_end(s) ||
            FAIL_HERE(s->in, err,
                      "the file ends after %" PRId64 " entries, but line %" PRId64
                      " promises %" PRId64 "; it is cut short, or the count is wrong",
                      k, block->header_line, block->entries));
}

static bool read_entries(scanner *s, const triple_block *block, imported_model *model,
                         line_map *map, error *err)
{
    const int64_t first = block->base, last = first + model->n - 1;
    double largest = 0;
    model->largest_line = block->header_line;
    for (int64_t k = 0; k < block->entries; k++) {
        int64_t i = 0, j = 0;
        double value = 0;
        if (!triples_advance(s, block, k, err) ||
            !scan_entry(s, first, last, &i, &j, &value, err) ||
            !note_line(map, k, s->in->number, err) ||
            !form_add(&model->function, (int32_t)(i - first), (int32_t)(j - first),
                      i == j ? value : block->pair_factor * value, err))
            return false;
        if (fabs(value) > largest) {
            largest = fabs(value);
            model->largest_line = s->in->number;
        }
    }
    return true;
}

static bool same_pair(const term *a, const term *b)
{
    return a->i == b->i && a->j == b->j;
}

static bool is_increasing(const form *f)
{
    for (size_t k = 1; k < f->count; k++) {
        const term *const a = &f->terms[k - 1], *const b = &f->terms[k];
        if (a->i > b->i || (a->i == b->i && a->j >= b->j))
            return false;
    }
    return true;
}

static size_t find_pair(const form *f, const term *pair, size_t from)
{
    while (from < f->count && !same_pair(&f->terms[from], pair))
        from++;
    assert(from < f->count);
    return from;
}

static bool sort_without_repeats(const scanner *s, const triple_block *block, const line_map *map,
                                 form *f, error *err)
{
    if (block->repeats_add || is_increasing(f))
        return true;
    form sorted = {.count = f->count, .capacity = f->count};
    if (!NEW(sorted.terms, f->count, err))
        return false;
    memcpy(sorted.terms, f->terms, f->count * sizeof *f->terms);
    bool ok = form_sort(&sorted, err);
    for (size_t k = 1; ok && k < sorted.count; k++) {
        const term *const t = &sorted.terms[k];
        if (!same_pair(t, t - 1))
            continue;
        const size_t once = find_pair(f, t, 0), twice = find_pair(f, t, once + 1);
        ok = FAIL_AT(err, s->in->name, line_of(map, (int64_t)twice),
                     "the entry %d %d repeats that of line %" PRId64 ", and programs disagree on "
                     "what that means; list each pair once, in one triangle",
                     t->i + block->base, t->j + block->base, line_of(map, (int64_t)once));
    }
    form_free(f);
    *f = sorted;
    return ok;
}

bool triples_read(scanner *s, const triple_block *block, imported_model *model, error *err)
{
    line_map map = {0};
    const bool ok = read_entries(s, block, model, &map, err) &&
                    sort_without_repeats(s, block, &map, &model->function, err);
    free(map.jumps);
    return ok;
}

bool triples_expect_end(scanner *s, const triple_block *block, error *err)
{
    return scan_advance(s, err) &&
           (scan_at_end(s) ||
            FAIL_HERE(s->in, err,
                      "found \"%.*s\" after the %" PRId64 " entries that line %" PRId64
                      " promises; correct the count",
                      SPAN_SHOWN(s->rest), block->entries, block->header_line));
}

bool triples_deliver(import *job, const scanner *s, imported_model *model, error *err)
{
    if ((s->scale != 1 || s->offset != 0) && !meaning_is_vertex_set(job->request->meaning)) {
        job->request->notice("%s: applied the scale %s and the offset %s from the comments",
                             s->in->name, SHOW(s->scale), SHOW(s->offset));
        model->function.offset += s->offset;
        imported_scale(model, s->scale);
    }
    return import_deliver(job, model, err);
}
