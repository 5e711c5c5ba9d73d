#include "front/pipeline/resources.h"

#include "core/base/number.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_CPUS = 4096 };

static const char digits[] = "0123456789", units[] = "KMGT";

static bool is_size(const char *value)
{
    const char *const unit = value + strspn(value, digits);
    return unit > value && (unit[0] == '\0' || (strchr(units, toupper((uint8_t)unit[0])) != NULL &&
                                                (unit[1] == '\0' || strcmp(unit + 1, "B") == 0)));
}

/* Up to three numbers with colons between them, after an optional number of days and a dash. */
static bool is_time(const char *value)
{
    if (strcasecmp(value, "UNLIMITED") == 0 || strcasecmp(value, "INFINITE") == 0 ||
        strcmp(value, "-1") == 0)
        return true;
    const size_t days = strspn(value, digits);
    const char *at = days > 0 && value[days] == '-' ? value + days + 1 : value;
    if (at > value && *at == '\0')
        return true;
    for (int32_t numbers = 0; numbers < 3; numbers++) {
        const char *const end = at + strspn(at, digits);
        if (end == at || *end != ':')
            return end > at && *end == '\0';
        at = end + 1;
    }
    return false;
}

double resources_megabytes(const char *size)
{
    char *unit = NULL;
    const double count = strtod(size, &unit);
    const ptrdiff_t power = *unit != '\0' ? strchr(units, toupper((uint8_t)*unit)) - units - 1 : 0;
    return fmin(ceil(ldexp(count, 10 * (int)power)), 1e15);
}

static bool is_cpu_count(const char *value)
{
    int64_t count = 0;
    return number_parse_int(value, strlen(value), &count) && count >= 1 && count <= MAX_CPUS;
}

bool resources_read(const scope *values, const stage *s, resources *out, error *err)
{
    const struct {
        const char *key, **target;
        bool (*valid)(const char *value);
        const char *syntax;
    } kinds[] = {
        {"cpus", &out->cpus, is_cpu_count, "a whole number from 1 to 4096"},
        {"memory", &out->memory, is_size, "a size such as 500M or 4G"},
        {"time", &out->time, is_time,
         "MINUTES[:SS], HOURS:MM:SS, DAYS-HOURS[:MM[:SS]] or UNLIMITED"},
        {"partition", &out->partition, NULL, NULL},
    };
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
        const doc_node *n = doc_get(doc_get(s->body, "resources"), kinds[k].key);
        n = n != NULL ? n : doc_get(doc_get(values->spec->root, "resources"), kinds[k].key);
        command_word value;
        if (!scope_word(values, n, &value, err))
            return false;
        if (value.text[0] != '\0' && kinds[k].valid != NULL && !kinds[k].valid(value.text))
            return FAIL_NODE(err, n, "%s takes %s, not \"%.60s\"", kinds[k].key, kinds[k].syntax,
                             value.text);
        *kinds[k].target = value.text;
    }
    return true;
}
