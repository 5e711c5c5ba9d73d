/* How far qcheck has verified a problem's claims, and which of them are suspect. */
#include "front/report/sections.h"

#include "core/base/memory.h"
#include "core/model/suspect.h"

static bool needs_checking(const record *r)
{
    static const char *const kinds[] = {"solution", "bound", "result",    "fix",
                                        "share",    "study", "prediction"};
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if (record_is(r, kinds[k]))
            return true;
    return false;
}

check_state problem_check_state(const problem *p)
{
    check_state state = CHECK_NEEDLESS;
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (needs_checking(r))
            state = CHECK_MISSING;
        else if (state != CHECK_NEEDLESS && record_is_step_of(r, span_of("qcheck")))
            state = step_is_old(r) ? CHECK_MISSING : CHECK_COMPLETE;
        else if (state == CHECK_COMPLETE && record_is(r, "unverified"))
            state = CHECK_PARTIAL;
    }
    return state;
}

static bool is_named_above(const problem_view *v, const record *r)
{
    for (const record *other = NULL; (other = view_next(v, "unverified", other)) != r;)
        if (span_equal(record_find(other, "what"), record_find(r, "what")))
            return true;
    return false;
}

void section_check(const problem_view *v, block_list *s)
{
    const check_state state = problem_check_state(v->problem);
    if (state == CHECK_NEEDLESS)
        return;
    text *const out = blocks_add_fact(s, "Checked");
    text_add(out, state == CHECK_MISSING    ? "no; put qcheck before qreport"
                  : state == CHECK_COMPLETE ? "yes, all by qcheck"
                                            : "in part; qcheck could not verify ");
    const char *separator = "";
    for (const record *r = NULL;
         state == CHECK_PARTIAL && (r = view_next(v, "unverified", r)) != NULL;) {
        if (!is_named_above(v, r)) {
            say_if_present(out, separator, r, "what");
            separator = "; ";
        }
    }
    text_add(out, "\n");
}

void section_faults(const bool found[FAULT_COUNT], block_list *s)
{
    for (int32_t fault = 0; fault < FAULT_COUNT; fault++)
        if (found[fault])
            text_format(blocks_add_warning(s), "%s\n", fault_warning((release_fault)fault));
}
