#include "convert/import/samples.h"

#include "convert/import/labels.h"
#include "convert/import/sample_names.h"
#include "convert/import/solver_files.h"
#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/solution.h"
#include "core/model/working.h"

#include <inttypes.h>

const char *const sample_space_names[] = {"user", "working", "cut", NULL};

static bool read_any(line_reader *in, sample_set *set, error *err)
{
    enum { HEAD_BYTES = 4096 };
    span head;
    bool by_solver = false;
    if (!lines_expect_text(in, err) || !lines_peek(in, HEAD_BYTES, &head, err))
        return false;
    head = line_unmarked(head);
    const bool json = head.text[strspn(head.text, " \t\n")] == '{';
    if (!samples_read_solver(in, head, set, &by_solver, err))
        return false;
    return by_solver || (json ? samples_read_json : samples_read_table)(in, set, err);
}

bool samples_read(const char *path, sample_set *set, error *err)
{
    line_reader in;
    bool ok = lines_open_foreign(&in, path, further_codecs, err);
    set->origin = in.name;
    ok = ok && read_any(&in, set, err);
    if (ok && set->points.count + set->strings.count == 0)
        ok = FAIL_AT(err, in.name, in.number + (in.number == 0), "the file has no sample");
    lines_close(&in);
    return ok;
}

void samples_free(sample_set *set)
{
    names_free(&set->labels);
    points_free(&set->points);
    points_free(&set->strings);
    free(set->columns);
    free(set->numbers);
}

enum { FIXED_OFF = -1, FIXED_ON = -2 };

typedef struct {
    const problem *p;
    bit_encoding encoding;
    bool by_value; /* the columns are the user's variables, and not their bits */
    const sample_set *set;
    sample_space space;
    int8_t *fixings;
    int32_t kept, working_n;  /* without and with the slack bits */
    const point_list *points; /* the set's columns or its strings */
    int32_t *sources;         /* for each variable: its column, FIXED_OFF or FIXED_ON */
    int32_t reference;        /* the column of the vertex that is 0 in a cut, or NO_NAME */
    text missing;             /* a variable that no label names */
} matching;

static int32_t fixed_source(const matching *m, int32_t i)
{
    assert(m->fixings[i] != 0);
    return m->fixings[i] > 0 ? FIXED_ON : FIXED_OFF;
}

/* qwrite --table marks a variable that is named like one of its other columns. */
int32_t samples_find_label(const sample_set *set, span name, text *room)
{
    room->length = 0;
    text_add_span(room, name);
    text_add(room, " (variable)");
    const int32_t marked = names_find(&set->labels, text_span(room));
    const int32_t column = marked != NO_NAME ? marked : names_find(&set->labels, name);
    return column == NO_NAME && set->omits_zeros ? set->points.n - 1 : column;
}

/* Whether the labels name every variable that is not fixed. */
static bool match_labels(matching *m, const name_table *labels, int32_t *sources)
{
    text room = {0};
    int32_t i = 0;
    for (; i < m->p->n; i++) {
        const int32_t column = samples_find_label(m->set, names_at(labels, i), &room);
        if (column == NO_NAME && m->fixings[i] == 0)
            break;
        sources[i] = column != NO_NAME ? column : fixed_source(m, i);
    }
    if (i < m->p->n && m->missing.length == 0)
        text_add_span(&m->missing, names_at(labels, i));
    text_free(&room);
    return i == m->p->n;
}

/* The names may be ours, or those that qwrite gave in an LP or MPS file. */
static bool match_names(matching *m, int32_t *sources, bool *found, error *err)
{
    name_table plain = {0};
    bool ok = labels_of_variables(m->p, &plain, err);
    *found = ok && match_labels(m, &plain, sources);
    for (label_style style = LABELS_LP; ok && !*found && style <= LABELS_WORD; style++) {
        name_table safe = {0};
        ok = labels_make_safe(&plain, style, &safe, err);
        *found = ok && match_labels(m, &safe, sources);
        names_free(&safe);
    }
    names_free(&plain);
    return ok;
}

static int32_t column_at(const matching *m, int32_t position)
{
    const bool labelled = m->points == &m->set->points && m->set->labels.count > 0;
    return labelled ? names_find(&m->set->labels, span_of(SHOW(position))) : position;
}

/* How many positions the samples have: all their bits, or the labels 0, 1, 2 and so on. */
static int32_t count_positions(const matching *m)
{
    int32_t count = 0;
    while (count < m->points->n && column_at(m, count) != NO_NAME)
        count++;
    return count;
}

static bool fits(const matching *m, sample_space space, int32_t count)
{
    if (m->space != space && (m->space != SAMPLES_UNSAID || space == SAMPLES_CUT))
        return false;
    return space == SAMPLES_USER
               ? count == m->p->n || count == m->p->n - m->encoding.product_count
               : count == m->working_n || (space == SAMPLES_CUT && count == m->working_n + 1);
}

static void match_positions(matching *m, sample_space space, int32_t count)
{
    for (int32_t i = 0, position = 0; i < m->p->n; i++)
        m->sources[i] =
            space == SAMPLES_USER && count < m->p->n && encoding_product(&m->encoding, i) != NULL
                ? FIXED_OFF
            : space == SAMPLES_USER || m->fixings[i] == 0 ? column_at(m, position++)
                                                          : fixed_source(m, i);
    m->reference = space == SAMPLES_CUT && count > m->working_n ? column_at(m, count - 1) : NO_NAME;
}

static bool refuse_mismatch(const matching *m, int32_t count, error *err)
{
    const sample_set *const set = m->set;
    if (count == 0 && set->strings_fault.message[0] != '\0')
        return FAIL(err, "%s", set->strings_fault.message);
    if (count == 0 && m->missing.length > 0)
        return FAIL_AT(err, set->origin, 1,
                       "the samples have no value for \"%.*s\" of problem \"%s\"; label them with "
                       "its variables' names, or with positions from 0",
                       SPAN_SHOWN(text_span(&m->missing)), m->p->name);
    return FAIL_AT(err, set->origin, 1,
                   "the samples have %d variables, but problem \"%s\" has %d and its working model "
                   "%d; give the stream that qwrite was given%s",
                   count, m->p->name, m->p->n, m->working_n,
                   count == m->working_n + 1 ? ", or --variables cut for the cuts of its graph"
                                             : "");
}

/* Every reading that fits must give the same solutions. */
static bool match(matching *m, int32_t *first, error *err)
{
    const size_t size = (size_t)m->p->n * sizeof *first;
    bool found = false;
    m->points = &m->set->points;
    if (m->set->labels.count > 0 && !encoding_is_plain(&m->encoding) &&
        !samples_match_values(m->p, &m->encoding, m->set, m->sources, &m->missing, &m->by_value,
                              err))
        return false;
    if (m->by_value)
        return true;
    if (m->set->labels.count > 0 && !match_names(m, first, &found, err))
        return false;
    int32_t count = count_positions(m);
    if (!found && count == 0 && m->set->strings.count > 0) {
        m->points = &m->set->strings;
        count = m->points->n;
    }
    const bool settled = found && (count == 0 || m->space == SAMPLES_USER);
    found &= settled || m->space == SAMPLES_UNSAID;
    for (sample_space space = SAMPLES_USER; !settled && space <= SAMPLES_CUT; space++) {
        if (!fits(m, space, count) || (count == 0 && m->points->n > 0))
            continue;
        match_positions(m, space, count);
        if (found && memcmp(first, m->sources, size) != 0)
            return FAIL_AT(err, m->set->origin, 1,
                           "the samples fit both the variables of problem \"%s\" and those of its "
                           "working model; choose --variables user or working",
                           m->p->name);
        memcpy(first, m->sources, size);
        found = true;
    }
    memcpy(m->sources, first, size);
    return found || refuse_mismatch(m, count, err);
}

static bool check_columns(const matching *m, error *err)
{
    const sample_set *const set = m->set;
    int64_t zero_line = 0, minus_line = 0;
    for (int32_t i = 0; m->points == &set->points && set->columns != NULL && i < m->p->n; i++) {
        if (m->sources[i] < 0 || (m->by_value && encoding_integer(&m->encoding, i) != NULL))
            continue;
        const sample_column *const c = &set->columns[m->sources[i]];
        if (c->fault_line != 0)
            return FAIL_AT(err, set->origin, c->fault_line, "expected 0, 1 or -1 in the column %s",
                           set->labels.count > 0 ? names_at(&set->labels, m->sources[i]).text
                                                 : SHOW(m->sources[i] + 1));
        zero_line = zero_line != 0 ? zero_line : c->zero_line;
        minus_line = minus_line != 0 ? minus_line : c->minus_line;
    }
    return zero_line == 0 || minus_line == 0 ||
           FAIL_AT(err, set->origin, minus_line,
                   "this line has -1 and line %" PRId64 " has 0; write bits or spins, not both",
                   zero_line);
}

static bool translate(const matching *m, point_list *points, error *err)
{
    uint64_t *x = NULL;
    bool ok = NEW(x, bits_words(m->p->n), err), added = false;
    for (size_t k = 0; ok && k < m->points->count; k++) {
        const uint64_t *const sample = points_at(m->points, k);
        const bool mirrored = m->reference != NO_NAME && bits_get(sample, m->reference);
        for (int32_t i = 0; i < m->p->n; i++)
            bits_put(x, i,
                     m->sources[i] < 0 ? m->sources[i] == FIXED_ON
                                       : bits_get(sample, m->sources[i]) != mirrored);
        /* An annealer may break a product, but only its factors are the user's. */
        encoding_complete(&m->encoding, x);
        ok = points_add_apart(points, x, 1, &added, err);
    }
    free(x);
    return ok;
}

static bool add_solutions(problem *p, const point_list *points, error *err)
{
    solution_list known;
    objective_values a = {0};
    size_t *order = NULL;
    bool ok = solutions_read(p, SOLUTIONS_ALL, &known, err);
    ok = ok && problem_evaluate(p, points, 1, &a, err);
    ok = ok && (order = objective_values_order(p, &a, err)) != NULL;
    for (int32_t feasible = 1; feasible >= 0; feasible--)
        for (size_t k = 0; ok && k < points->count; k++)
            if (problem_feasible(p, points_at(points, order[k])) == feasible)
                ok = solution_add(p, solution_start(p, &a, order[k], "qread"),
                                  points_at(points, order[k]), &known.points, err);
    free(order);
    free(a.values);
    solutions_free(&known);
    return ok;
}

static void measure_working(matching *m)
{
    for (int32_t i = 0; i < m->p->n; i++)
        m->kept += m->fixings[i] == 0;
    int64_t count = m->kept;
    for (size_t k = 0; k < m->p->records.count; k++) {
        int64_t slacks = 0;
        if (record_is(&m->p->records.items[k], "penalty") &&
            record_int(&m->p->records.items[k], "slacks", &slacks))
            count = min64(count + min64(slacks, MAX_VARIABLES), MAX_VARIABLES);
    }
    m->working_n = (int32_t)count;
}

static void mention_unknown_names(const matching *m, notice_handler notice)
{
    int32_t unknown = m->set->labels.count - (m->working_n - m->kept) - (m->reference != NO_NAME);
    for (int32_t i = 0; i < m->p->n; i++)
        unknown -= m->sources[i] >= 0 || (m->by_value && encoding_product(&m->encoding, i) != NULL);
    if (m->set->labels_are_variables && unknown > 0)
        notice("%s: ignored %d variables that problem \"%s\" does not have", m->set->origin,
               unknown, m->p->name);
}

bool samples_add(problem *p, const sample_set *set, sample_space space, notice_handler notice,
                 error *err)
{
    sample_set respelled = *set;
    respelled.labels = (name_table){0};
    matching m = {.p = p, .set = &respelled, .space = space, .reference = NO_NAME};
    point_list points = {.n = p->n};
    int32_t *first = NULL;
    bool ok = NEW(m.fixings, p->n, err) && NEW(m.sources, p->n, err) && NEW(first, p->n, err) &&
              problem_fixings(p, ALL_FIXINGS, m.fixings, err);
    ok = ok && encoding_read(p, &m.encoding, err);
    ok = ok && samples_respell(p, &m.encoding, set, notice, &respelled.labels, err);
    if (ok)
        measure_working(&m);
    ok = ok && match(&m, first, err);
    ok = ok && check_columns(&m, err);
    ok = ok && (m.by_value ? samples_encode(&m.encoding, set, m.sources, notice, &points, err)
                           : translate(&m, &points, err));
    ok = ok && add_solutions(p, &points, err);
    if (ok)
        mention_unknown_names(&m, notice);
    names_free(&respelled.labels);
    encoding_free(&m.encoding);
    free(m.fixings);
    free(m.sources);
    free(first);
    text_free(&m.missing);
    points_free(&points);
    return ok;
}
