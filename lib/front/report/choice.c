/* A point in the user's variables. Products are left out, and an integer has its value. */
#include "front/report/view.h"

#include <inttypes.h>

/* Of the variable that starts at this bit, in a field of bits. No field is all 0. */
static int64_t value_in(const problem_view *v, span x, int32_t bit)
{
    const encoded_integer *const integer = encoding_integer(&v->encoding, bit);
    if (integer == NULL)
        return x.text != NULL && x.text[bit] == '1';
    int64_t value = integer->base;
    for (int32_t k = 0; x.text != NULL && k < integer->width; k++)
        value += (int64_t)(x.text[bit + k] == '1') << k;
    return x.text != NULL ? value : 0;
}

typedef enum {
    LIST_ALL,    /* what is not 0, and all integers if they are few */
    LIST_GAINED, /* binary variables that only x has, and integers that differ */
    LIST_LOST,   /* binary variables that only the other has */
} listing;

static bool is_listed(const problem_view *v, span x, span other, listing which, int32_t bit)
{
    if (!encoding_starts_variable(&v->encoding, bit))
        return false;
    const int64_t ours = value_in(v, x, bit), theirs = value_in(v, other, bit);
    if (encoding_integer(&v->encoding, bit) == NULL)
        return which == LIST_LOST ? ours < theirs : ours > theirs;
    if (which == LIST_ALL && (size_t)v->encoding.integer_count <= v->limits.names)
        return true;
    return which != LIST_LOST && ours != theirs;
}

static size_t count_listed(const problem_view *v, span x, span other, listing which)
{
    size_t count = 0;
    for (int32_t bit = 0; bit < v->problem->n; bit++)
        count += is_listed(v, x, other, which, bit);
    return count;
}

static void list(text *out, const problem_view *v, const char *prefix, span x, span other,
                 listing which)
{
    size_t count = 0;
    for (int32_t bit = 0; bit < v->problem->n; bit++) {
        if (!is_listed(v, x, other, which, bit) || count++ >= v->limits.names)
            continue;
        text_add(out, count == 1 ? prefix : ", ");
        say_variable(out, v, (size_t)bit);
        if (encoding_integer(&v->encoding, bit) != NULL)
            text_format(out, " %" PRId64, value_in(v, x, bit));
    }
    if (count > v->limits.names)
        text_format(out, " and %zu more", count - v->limits.names);
}

void say_choice(text *out, const problem_view *v, span x, span other, const char *name)
{
    /* "as 1; with" takes about the room of so many names. */
    enum { PHRASE = 1 };
    const bool spins = v->problem->domain == DOMAIN_SPIN;
    const span none = {0};
    const size_t on = count_listed(v, x, none, LIST_ALL);
    if (other.text != NULL &&
        count_listed(v, x, other, LIST_GAINED) + count_listed(v, x, other, LIST_LOST) + PHRASE <
            on) {
        text_format(out, "as %s", name);
        list(out, v, spins ? "; +1 for " : "; with ", x, other, LIST_GAINED);
        list(out, v, spins ? "; -1 for " : "; without ", x, other, LIST_LOST);
    } else if (on == 0) {
        text_add(out, spins ? "-1 for all" : "none of the options");
    } else {
        list(out, v, spins ? "+1 for " : "", x, none, LIST_ALL);
    }
}

bool values_fit(const problem_view *v)
{
    enum { WIDTH = 48 };
    const int32_t each = v->encoding.integer_count > 0 ? 2 : 1;
    return encoding_count_variables(&v->encoding) <= WIDTH / each;
}

void say_values(text *out, const problem_view *v, const uint64_t *x)
{
    const bool spaced = v->encoding.integer_count > 0;
    for (int32_t bit = 0; bit < v->problem->n; bit++) {
        if (!encoding_starts_variable(&v->encoding, bit))
            continue;
        if (spaced)
            text_format(out, "%s%" PRId64, bit > 0 ? " " : "",
                        encoding_value(&v->encoding, bit, x));
        else
            text_format(out, "%c",
                        (v->problem->domain == DOMAIN_SPIN ? "-+" : "01")[bits_get(x, bit)]);
    }
}
