#include "core/stream/schema.h"

#include "core/base/memory.h"
#include "core/base/number.h"

#include <ctype.h>

enum { MAX_FIELDS = 256, MAX_KNOWN_FIELDS = 12 };

typedef enum {
    FIELD_TEXT,
    FIELD_NUMBER,
    FIELD_LIMIT, /* a number, inf or -inf */
    FIELD_COUNT,
    FIELD_INDEX,
    FIELD_BITS,
    FIELD_WORD,
} field_type;

typedef enum { OPTIONAL, REQUIRED } presence;

typedef struct {
    const char *key;
    field_type type;
    presence presence;
    const char *words; /* for FIELD_WORD, separated by '|' */
} field_rule;

typedef struct {
    const char *kind;
    field_rule fields[MAX_KNOWN_FIELDS + 1];
} record_rule;

#define NEEDS(key, type)                  \
    {                                     \
        key, FIELD_##type, REQUIRED, NULL \
    }
#define MAY_HAVE(key, type)               \
    {                                     \
        key, FIELD_##type, OPTIONAL, NULL \
    }
#define ONE_OF(key, presence, words)     \
    {                                    \
        key, FIELD_WORD, presence, words \
    }

static const record_rule rules[] = {
    {"problem",
     {MAY_HAVE("name", TEXT), NEEDS("variables", COUNT),
      ONE_OF("domain", OPTIONAL, "binary|spin")}},
    {"variable", {NEEDS("index", INDEX), MAY_HAVE("name", TEXT)}},
    {"objective",
     {MAY_HAVE("name", TEXT), ONE_OF("sense", REQUIRED, "min|max"), MAY_HAVE("offset", NUMBER),
      NEEDS("terms", COUNT)}},
    {"constraint",
     {MAY_HAVE("name", TEXT), MAY_HAVE("lower", LIMIT), MAY_HAVE("upper", LIMIT),
      NEEDS("terms", COUNT)}},
    {"integer",
     {NEEDS("name", TEXT), NEEDS("base", NUMBER), MAY_HAVE("upper", NUMBER), NEEDS("bits", TEXT),
      NEEDS("weights", TEXT)}},
    {"product", {NEEDS("index", INDEX), NEEDS("factors", TEXT)}},
    {"step", {NEEDS("tool", TEXT)}},
    {"solution",
     {NEEDS("value", NUMBER), ONE_OF("feasible", OPTIONAL, "yes|no"), NEEDS("x", BITS),
      MAY_HAVE("goal", COUNT), ONE_OF("met", OPTIONAL, "yes|no")}},
    {"bound", {NEEDS("value", NUMBER), MAY_HAVE("rounding", NUMBER)}},
    {"result",
     {ONE_OF("status", REQUIRED, "optimal|infeasible|goal-met|goal-missed|limit|interrupted|done"),
      MAY_HAVE("value", NUMBER), MAY_HAVE("bound", NUMBER), MAY_HAVE("nodes", COUNT),
      MAY_HAVE("moves", COUNT), MAY_HAVE("count", COUNT), MAY_HAVE("wanted", COUNT),
      MAY_HAVE("restarts", COUNT), MAY_HAVE("hits", COUNT)}},
    {"fix",
     {NEEDS("index", INDEX), ONE_OF("value", REQUIRED, "0|1"), MAY_HAVE("margin", NUMBER),
      MAY_HAVE("probe", INDEX), MAY_HAVE("witness", TEXT)}},
    {"penalty",
     {NEEDS("constraint", TEXT), NEEDS("weight", NUMBER), NEEDS("rho", COUNT),
      NEEDS("slacks", COUNT), MAY_HAVE("row", COUNT), MAY_HAVE("saved-bits", COUNT),
      MAY_HAVE("saved-terms", COUNT), ONE_OF("enough", OPTIONAL, "yes|no"),
      MAY_HAVE("residual", NUMBER), ONE_OF("exact", OPTIONAL, "yes|no")}},
    {"trace",
     {NEEDS("work", COUNT), MAY_HAVE("value", NUMBER), MAY_HAVE("bound", NUMBER),
      MAY_HAVE("seconds", NUMBER)}},
    {"goal",
     {NEEDS("id", COUNT), NEEDS("objective", COUNT), NEEDS("lower", LIMIT), NEEDS("upper", LIMIT),
      MAY_HAVE("tolerance", NUMBER), MAY_HAVE("found", COUNT), MAY_HAVE("closest", NUMBER),
      MAY_HAVE("wanted", COUNT), MAY_HAVE("weight", NUMBER), MAY_HAVE("priority", COUNT),
      ONE_OF("ruled-out", OPTIONAL, "gcd|range")}},
    {"near", {NEEDS("index", INDEX), ONE_OF("value", REQUIRED, "0|1"), NEEDS("shortfall", NUMBER)}},
    {"certificate",
     {NEEDS("fixings", COUNT), NEEDS("y", TEXT), MAY_HAVE("strength", NUMBER),
      MAY_HAVE("test", TEXT), MAY_HAVE("products", TEXT)}},
    {"decomposition", {NEEDS("fixings", COUNT), NEEDS("unit", NUMBER)}},
    {"shift", {NEEDS("fixings", COUNT), MAY_HAVE("strength", NUMBER)}},
    {"proof",
     {NEEDS("root", TEXT), NEEDS("unit", NUMBER), MAY_HAVE("row", COUNT),
      ONE_OF("upwards", OPTIONAL, "yes|no")}},
    {"lemma", {NEEDS("node", TEXT), NEEDS("steps", TEXT)}},
    {"progress",
     {NEEDS("basis", TEXT), NEEDS("key", TEXT), NEEDS("nodes", COUNT), NEEDS("open", COUNT),
      MAY_HAVE("index", COUNT), MAY_HAVE("of", COUNT)}},
    {"pending",
     {NEEDS("key", TEXT), NEEDS("part", COUNT), NEEDS("node", TEXT), NEEDS("depth", COUNT),
      NEEDS("bound", TEXT), ONE_OF("rows", OPTIONAL, "yes|no")}},
    {"share",
     {NEEDS("split", TEXT), NEEDS("index", COUNT), NEEDS("of", COUNT), MAY_HAVE("value", NUMBER),
      NEEDS("bound", NUMBER), ONE_OF("finished", REQUIRED, "yes|no")}},
    {"diversity",
     {NEEDS("count", COUNT), NEEDS("min", NUMBER), NEEDS("mean", NUMBER), NEEDS("median", NUMBER),
      NEEDS("max", NUMBER), MAY_HAVE("bin-width", COUNT)}},
    {"scenario",
     {NEEDS("study", TEXT), NEEDS("row", COUNT), NEEDS("rows", COUNT),
      ONE_OF("design", OPTIONAL, "orthogonal|random|worst"), MAY_HAVE("x", BITS)}},
    {"box", {NEEDS("ranges", TEXT)}},
    {"study",
     {NEEDS("rows", COUNT), NEEDS("solved", COUNT),
      ONE_OF("design", OPTIONAL, "orthogonal|random|worst"), MAY_HAVE("factors", COUNT),
      MAY_HAVE("missing", COUNT), MAY_HAVE("repeated", COUNT), MAY_HAVE("unproven", COUNT),
      MAY_HAVE("unsolved", COUNT), MAY_HAVE("infeasible", COUNT), MAY_HAVE("improved", COUNT)}},
    {"robust",
     {NEEDS("x", BITS), NEEDS("scenarios", COUNT), NEEDS("share", NUMBER), NEEDS("mean", NUMBER),
      MAY_HAVE("regret", NUMBER), MAY_HAVE("mean-regret", NUMBER), MAY_HAVE("centre", NUMBER),
      MAY_HAVE("worst", NUMBER), MAY_HAVE("rank", COUNT)}},
    {"frequency", {NEEDS("index", INDEX), NEEDS("scenarios", COUNT), NEEDS("share", NUMBER)}},
    {"surface", {NEEDS("constant", NUMBER), NEEDS("stderr", NUMBER), MAY_HAVE("r2", NUMBER)}},
    {"effect",
     {MAY_HAVE("i", INDEX), MAY_HAVE("j", INDEX), NEEDS("low", NUMBER), NEEDS("high", NUMBER),
      NEEDS("coefficient", NUMBER)}},
    {"outcome",
     {NEEDS("row", COUNT), NEEDS("value", NUMBER), MAY_HAVE("fitted", NUMBER),
      MAY_HAVE("choice", COUNT), ONE_OF("proven", OPTIONAL, "yes|no")}},
    {"regret",
     {NEEDS("x", BITS), NEEDS("value", NUMBER), ONE_OF("exact", REQUIRED, "yes|no"),
      MAY_HAVE("most", NUMBER), MAY_HAVE("own", NUMBER), MAY_HAVE("rival", BITS),
      MAY_HAVE("row", COUNT)}},
    {"prediction",
     {NEEDS("estimate", NUMBER), MAY_HAVE("lower", NUMBER), MAY_HAVE("upper", NUMBER),
      MAY_HAVE("simple", NUMBER), MAY_HAVE("fixed", NUMBER), MAY_HAVE("actual", NUMBER),
      ONE_OF("inside", OPTIONAL, "yes|no")}},
};

/* Most names differ at once, and then need not be measured. */
static inline bool is_named(span word, const char *name)
{
    return word.length > 0 && word.text[0] == name[0] && span_is(word, name);
}

static const field_rule *fields_of(span kind)
{
    static const field_rule none = {0};
    for (size_t k = 0; k < COUNT_OF(rules); k++)
        if (is_named(kind, rules[k].kind))
            return rules[k].fields;
    return &none;
}

bool schema_knows(span kind, span key)
{
    for (const field_rule *rule = fields_of(kind); rule->key != NULL; rule++)
        if (is_named(key, rule->key))
            return true;
    return false;
}

static bool check_bits(const char *key, span value, int32_t n, error *err)
{
    if (value.length != (size_t)n)
        return FAIL(err, "%s has %zu characters, but the problem has %d variables", key,
                    value.length, n);
    const size_t good = strspn(value.text, "01");
    return good == value.length || FAIL(err, "character %zu of %s is not 0 or 1", good + 1, key);
}

static bool check_word(const field_rule *rule, span value, error *err)
{
    for (span rest = span_of(rule->words); rest.text != NULL;)
        if (span_equal(span_take_until(&rest, '|'), value))
            return true;
    return FAIL(err, "expected %s=%s, found \"%.*s\"", rule->key, rule->words, SPAN_SHOWN(value));
}

static bool check_number(const field_rule *rule, span value, error *err)
{
    double number = 0;
    const number_status status = rule->type == FIELD_LIMIT
                                     ? number_parse_limit(value.text, value.length, &number)
                                     : number_parse(value.text, value.length, &number);
    return status == NUMBER_OK ||
           FAIL(err, "%s \"%.*s\" %s", rule->key, SPAN_SHOWN(value), number_fault(status));
}

static bool check_count(const field_rule *rule, span value, int32_t n, error *err)
{
    int64_t count = 0;
    if (!number_parse_int(value.text, value.length, &count) || count < 0)
        return FAIL(err, "%s \"%.*s\" is not a whole number from 0 to 2^63 - 1", rule->key,
                    SPAN_SHOWN(value));
    return rule->type == FIELD_COUNT || count < n ||
           FAIL(err, "index %.*s is out of range: there are %d variables, counted from 0",
                SPAN_SHOWN(value), n);
}

static bool check_field(const field_rule *rule, span value, int32_t n, error *err)
{
    switch (rule->type) {
    case FIELD_NUMBER:
    case FIELD_LIMIT:
        return check_number(rule, value, err);
    case FIELD_COUNT:
    case FIELD_INDEX:
        return check_count(rule, value, n, err);
    case FIELD_BITS:
        return check_bits(rule->key, value, n, err);
    case FIELD_WORD:
        return check_word(rule, value, err);
    default:
        return true;
    }
}

typedef struct {
    span keys[MAX_FIELDS], values[MAX_FIELDS];
    size_t count;
} field_list;

static span value_of(const field_list *fields, const char *key)
{
    for (size_t k = 0; k < fields->count; k++)
        if (is_named(fields->keys[k], key))
            return fields->values[k];
    return (span){NULL, 0};
}

static bool split_fields(const record *r, field_list *fields, error *err)
{
    const span kind = record_kind(r);
    if (!isalpha((uint8_t)kind.text[0]) || memchr(kind.text, '=', kind.length) != NULL)
        return FAIL(err, "expected a record, found \"%.*s\"", SPAN_SHOWN(text_span(&r->line)));
    span rest = record_fields(r), key, value;
    const bool coded = span_holds(rest, '%');
    for (fields->count = 0; record_next_field(&rest, &key, &value); fields->count++) {
        if (value.text == NULL || key.length == 0)
            return FAIL(err, "expected key=value, found \"%.*s\"; write a blank in a value as %%20",
                        SPAN_SHOWN(key));
        if (fields->count == MAX_FIELDS)
            return FAIL(err, "the record has more than %d fields", MAX_FIELDS);
        for (size_t k = 0; k < fields->count; k++)
            if (fields->keys[k].text[0] == key.text[0] && span_equal(fields->keys[k], key))
                return FAIL(err, "the field \"%.*s\" is given twice", SPAN_SHOWN(key));
        if (coded && memmem(value.text, value.length, "%00", 3) != NULL)
            return FAIL(err, "the field \"%.*s\" holds a NUL character", SPAN_SHOWN(key));
        fields->keys[fields->count] = key;
        fields->values[fields->count] = value;
    }
    return true;
}

bool schema_check(const record *r, int32_t n, error *err)
{
    field_list fields;
    if (!split_fields(r, &fields, err))
        return false;
    for (const field_rule *rule = fields_of(record_kind(r)); rule->key != NULL; rule++) {
        const span value = value_of(&fields, rule->key);
        if (value.text == NULL && rule->presence == REQUIRED)
            return FAIL(err, "the %.*s record needs the field \"%s\"", SPAN_SHOWN(record_kind(r)),
                        rule->key);
        if (value.text != NULL && !check_field(rule, value, n, err))
            return false;
    }
    return true;
}
