#include "prove/sdp/cuts.h"

#include "core/base/memory.h"
#include "core/base/random.h"

#include <string.h>

bool cut_normalise(cut *c)
{
    uint16_t *const members = c->members;
    for (int32_t k = 1; k < c->size; k++) {
        const uint16_t member = members[k];
        int32_t at = k;
        for (; at > 0 && members[at - 1] > member; at--)
            members[at] = members[at - 1];
        members[at] = member;
    }
    uint16_t kept = 0;
    for (int32_t k = 0; k < c->size; k++) {
        if (kept > 0 && members[kept - 1] == members[k])
            return false;
        if (kept > 0 && (members[kept - 1] ^ 1) == members[k])
            kept--;
        else
            members[kept++] = members[k];
    }
    c->size = kept;
    const uint16_t turn = members[0] & 1;
    for (int32_t k = 0; k < MAX_CUT_SIZE; k++)
        members[k] = k < kept ? members[k] ^ turn : 0;
    return kept >= 3;
}

static uint32_t *entry_for(const cut_list *list, const cut *c)
{
    uint64_t hash = 0;
    for (int32_t k = 0; k < c->size; k++)
        hash = hash * 10007 + c->members[k];
    const size_t mask = list->table_size - 1;
    size_t at = mix64(hash) & mask;
    while (list->table[at] != 0 &&
           memcmp(list->items[list->table[at] - 1].members, c->members, sizeof c->members) != 0)
        at = (at + 1) & mask;
    return &list->table[at];
}

bool cuts_index(cut_list *list, size_t more, error *err)
{
    size_t size = 64;
    while (size < 2 * (list->count + more))
        size *= 2;
    if (!RESERVE(list->items, list->capacity, list->count + more, err) ||
        !RESERVE(list->table, list->table_capacity, size, err))
        return false;
    list->table_size = size;
    memset(list->table, 0, size * sizeof *list->table);
    for (size_t k = 0; k < list->count; k++)
        *entry_for(list, &list->items[k]) = (uint32_t)k + 1;
    return true;
}

bool cuts_insert(cut_list *list, const cut *c)
{
    uint32_t *const entry = entry_for(list, c);
    if (*entry != 0) {
        list->items[*entry - 1].multiplier += c->multiplier;
        return false;
    }
    list->items[list->count++] = *c;
    *entry = (uint32_t)list->count;
    return true;
}

void cuts_drop_idle(cut_list *list)
{
    size_t kept = 0;
    for (size_t k = 0; k < list->count; k++)
        if (list->items[k].multiplier > 0)
            list->items[kept++] = list->items[k];
    list->count = kept;
}

void cuts_free(cut_list *list)
{
    free(list->items);
    free(list->table);
    *list = (cut_list){0};
}
