#include "core/base/names.h"

#include "core/base/hash.h"
#include "core/base/memory.h"

span names_at(const name_table *table, int32_t number)
{
    assert(number >= 0 && number < table->count);
    const size_t begin = number > 0 ? table->ends[number - 1] + 1 : 0;
    return (span){table->letters.data + begin, table->ends[number] - begin};
}

static int32_t *slot_for(const name_table *table, span name)
{
    for (size_t at = hash_span(0, name);; at++) {
        int32_t *const slot = &table->slots[at & (table->slot_count - 1)];
        if (*slot == 0 || span_equal(names_at(table, *slot - 1), name))
            return slot;
    }
}

int32_t names_find(const name_table *table, span name)
{
    return table->count > 0 ? *slot_for(table, name) - 1 : NO_NAME;
}

static bool grow_slots(name_table *table, error *err)
{
    const size_t count = table->slot_count > 0 ? 2 * table->slot_count : 64;
    int32_t *slots = NULL;
    if (!NEW(slots, count, err))
        return false;
    free(table->slots);
    table->slots = slots;
    table->slot_count = count;
    for (int32_t k = 0; k < table->count; k++)
        *slot_for(table, names_at(table, k)) = k + 1;
    return true;
}

bool names_add(name_table *table, span name, int32_t *number, error *err)
{
    if (2 * (size_t)table->count >= table->slot_count && !grow_slots(table, err))
        return false;
    int32_t *const slot = slot_for(table, name);
    if (*slot == 0) {
        if (table->count == INT32_MAX)
            return FAIL(err, "there are too many names");
        if (!RESERVE(table->ends, table->capacity, (size_t)table->count + 1, err))
            return false;
        text_add_span(&table->letters, name);
        table->ends[table->count] = table->letters.length;
        text_add_span(&table->letters, (span){"", 1});
        if (!text_check(&table->letters, err))
            return false;
        *slot = ++table->count;
    }
    *number = *slot - 1;
    return true;
}

void names_free(name_table *table)
{
    text_free(&table->letters);
    free(table->ends);
    free(table->slots);
    *table = (name_table){0};
}
