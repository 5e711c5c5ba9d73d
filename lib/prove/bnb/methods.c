#include "prove/bnb/methods.h"

#include "prove/bnb/sparse_method.h"
#include "prove/bnb/with_rows.h"
#include "prove/bnb/without_rows.h"

const node_method *method_for(const part_model *part, const visit_rules *rules)
{
    if (part->rows != NULL)
        return &method_with_rows;
    const node_method *const sparse = sparse_method_for(part->graph, rules);
    return sparse != NULL ? sparse : &method_without_rows;
}
