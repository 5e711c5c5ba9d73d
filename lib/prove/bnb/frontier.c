#include "prove/bnb/frontier.h"

#include "core/base/memory.h"

/* A warm start is counted for each holder, as it lives on until the last has gone. */
static size_t bytes_of(const frontier *f, const node *n)
{
    return f->node_bytes + (n->warm_start != NULL ? n->warm_start->bytes : 0);
}

static bool precedes(const node *a, const node *b)
{
    return a->bound != b->bound ? a->bound > b->bound : a->serial > b->serial;
}

bool node_list_append(node_list *list, node *n, error *err)
{
    node **const items =
        memory_grow(list->items, &list->capacity, list->count + 1, sizeof(node *), err);
    if (items == NULL) {
        node_free(n);
        return false;
    }
    list->items = items;
    list->items[list->count++] = n;
    return true;
}

bool frontier_add(frontier *f, node *n, error *err)
{
    const bool full = f->bytes > f->most_bytes;
    node_list *const list = full ? &f->stack : &f->heap;
    if (!node_list_append(list, n, err))
        return false;
    n->serial = f->serial++;
    f->bytes += bytes_of(f, n);
    size_t at = list->count - 1;
    for (; !full && at > 0 && precedes(n, list->items[(at - 1) / 2]); at = (at - 1) / 2)
        list->items[at] = list->items[(at - 1) / 2];
    list->items[at] = n;
    return true;
}

static node *take_from_heap(node_list *heap)
{
    node *const top = heap->items[0], *const last = heap->items[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; child = 2 * at + 1) {
        child += child + 1 < heap->count && precedes(heap->items[child + 1], heap->items[child]);
        if (!precedes(heap->items[child], last))
            break;
        heap->items[at] = heap->items[child];
        at = child;
    }
    heap->items[at] = last;
    return top;
}

node *frontier_take(frontier *f)
{
    if (frontier_size(f) == 0)
        return NULL;
    node *const n =
        f->stack.count > 0 ? f->stack.items[--f->stack.count] : take_from_heap(&f->heap);
    assert(f->bytes >= bytes_of(f, n));
    f->bytes -= bytes_of(f, n);
    return n;
}

int64_t frontier_bound(const frontier *f)
{
    int64_t bound = f->heap.count > 0 ? f->heap.items[0]->bound : INT64_MIN;
    for (size_t k = 0; k < f->stack.count; k++)
        bound = max64(bound, f->stack.items[k]->bound);
    return bound;
}

void frontier_free(frontier *f)
{
    for (size_t k = 0; k < frontier_size(f); k++)
        node_free(frontier_at(f, k));
    free(f->heap.items);
    free(f->stack.items);
    *f = (frontier){.node_bytes = f->node_bytes, .most_bytes = f->most_bytes};
}
