#include "study/surface/levels.h"

#include "core/base/memory.h"

bool levels_open(level_matrix *m, const study *s, error *err)
{
    *m = (level_matrix){.study = s, .rows = s->count, .columns = s->box.count};
    m->order = s->kind == DESIGN_ORTHOGONAL ? orthogonal_order(m->columns) : 0;
    return NEW(m->spectrum, m->order, err);
}

void levels_free(level_matrix *m)
{
    free(m->spectrum);
}

/* Multiplies by the Sylvester-Hadamard matrix, which is its own transpose. */
static void walsh_transform(double *v, size_t order)
{
    assert((order & (order - 1)) == 0);
    for (size_t half = 1; half < order; half *= 2) {
        for (size_t first = 0; first < order; first += 2 * half) {
            for (size_t k = first; k < first + half; k++) {
                const double sum = v[k] + v[k + half];
                v[k + half] = v[k] - v[k + half];
                v[k] = sum;
            }
        }
    }
}

void levels_multiply(const level_matrix *m, const double *by_column, double *by_row)
{
    for (size_t j = 0; j < m->order; j++)
        m->spectrum[j] = j < m->columns ? by_column[j] : 0;
    walsh_transform(m->spectrum, m->order);
    for (size_t r = 0; r < m->rows; r++) {
        const outcome *const o = &m->study->outcomes[r];
        const size_t row = (size_t)o->row;
        double sum = 0;
        if (m->order > 0)
            sum = row < m->order ? m->spectrum[row] : -m->spectrum[row - m->order];
        for (size_t j = 0; m->order == 0 && j < m->columns; j++)
            sum += m->study->levels[o->levels + j] * by_column[j];
        by_row[r] = sum;
    }
}

void levels_multiply_transposed(const level_matrix *m, const double *by_row, double *by_column)
{
    memset(m->spectrum, 0, m->order * sizeof *m->spectrum);
    memset(by_column, 0, m->columns * sizeof *by_column);
    for (size_t r = 0; r < m->rows; r++) {
        const outcome *const o = &m->study->outcomes[r];
        const size_t row = (size_t)o->row;
        if (m->order > 0)
            m->spectrum[row % m->order] += row < m->order ? by_row[r] : -by_row[r];
        for (size_t j = 0; m->order == 0 && j < m->columns; j++)
            by_column[j] += m->study->levels[o->levels + j] * by_row[r];
    }
    walsh_transform(m->spectrum, m->order);
    for (size_t j = 0; m->order > 0 && j < m->columns; j++)
        by_column[j] = m->spectrum[j];
}
