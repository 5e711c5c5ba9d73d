#include "prove/bnb/methods.h"

#include "prove/bnb/with_rows.h"
#include "prove/bnb/without_rows.h"

const node_method *method_for(const part_model *part, const visit_rules *rules)
{
    (void)rules;
    return part->rows != NULL ? &method_with_rows : &method_without_rows;
}
