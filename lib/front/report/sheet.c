#include "front/report/sheet.h"

#include "core/base/memory.h"

static text *add_block(sheet *s, block b)
{
    error ignored;
    if (!RESERVE(s->blocks, s->capacity, s->count + 1, &ignored)) {
        s->lost.failed = true;
        return &s->lost;
    }
    s->blocks[s->count] = b;
    return &s->blocks[s->count++].body;
}

text *sheet_fact(sheet *s, const char *label)
{
    return add_block(s, (block){.kind = BLOCK_FACT, .label = label});
}

text *sheet_warning(sheet *s)
{
    return add_block(s, (block){.kind = BLOCK_WARNING, .label = "Warning"});
}

text *sheet_table(sheet *s, const char *columns)
{
    block b = {.kind = BLOCK_TABLE, .label = ""};
    memcpy(b.columns, columns, strnlen(columns, MAX_COLUMNS));
    return add_block(s, b);
}

char block_column(const block *b, size_t column)
{
    const size_t last = strlen(b->columns) - 1;
    return b->columns[column < last ? column : last];
}

void sheet_close(sheet *s, text *out)
{
    out->failed |= s->lost.failed;
    for (size_t k = 0; k < s->count; k++) {
        out->failed |= s->blocks[k].body.failed;
        text_free(&s->blocks[k].body);
    }
    text_free(&s->lost);
    free(s->blocks);
    *s = (sheet){0};
}
