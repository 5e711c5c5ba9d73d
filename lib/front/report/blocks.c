#include "front/report/blocks.h"

#include "core/base/memory.h"

static text *add_block(block_list *s, block b)
{
    error ignored;
    if (!RESERVE(s->blocks, s->capacity, s->count + 1, &ignored)) {
        s->lost.failed = true;
        return &s->lost;
    }
    s->blocks[s->count] = b;
    return &s->blocks[s->count++].body;
}

text *blocks_add_fact(block_list *s, const char *label)
{
    return add_block(s, (block){.kind = BLOCK_FACT, .label = label});
}

text *blocks_add_warning(block_list *s)
{
    return add_block(s, (block){.kind = BLOCK_WARNING, .label = "Warning"});
}

text *blocks_add_table(block_list *s, const char *columns)
{
    assert(columns[0] != '\0');
    block b = {.kind = BLOCK_TABLE, .label = ""};
    memcpy(b.columns, columns, strnlen(columns, MAX_COLUMNS));
    return add_block(s, b);
}

char block_column(const block *b, size_t column)
{
    const size_t last = strlen(b->columns) - 1;
    return b->columns[column < last ? column : last];
}

void blocks_close(block_list *s, text *out)
{
    out->failed |= s->lost.failed;
    for (size_t k = 0; k < s->count; k++) {
        out->failed |= s->blocks[k].body.failed;
        text_free(&s->blocks[k].body);
    }
    text_free(&s->lost);
    free(s->blocks);
    *s = (block_list){0};
}
