/* How much of each capacity the best solution uses. */
#include "front/html/plots.h"

#include "front/report/slack.h"

#include <math.h>

bool plot_slack(text *out, const problem_view *v, error *err)
{
    enum { SHOWN = 8 };
    slack_table t;
    if (!slack_measure(v, MAX_SLACK_ROWS, &t, err))
        return false;
    bool reached = false;
    bar_list bars = {.full = 1};
    for (const slack_row *row = t.rows; row < t.rows + t.count && bars.count < SHOWN; row++) {
        /* A limit of 1 or less is a rule of logic, and no capacity. */
        if (!(row->activity >= 0 && row->lower <= 0 && row->upper > 1 && isfinite(row->upper)))
            continue;
        bars.items[bars.count].value = row->activity / row->upper;
        bars.items[bars.count].colour = row->slack <= 0;
        say_constraint(&bars.items[bars.count].label, row);
        text_format(&bars.items[bars.count].note, "%.6g of %.6g", row->activity, row->upper);
        reached |= row->slack <= 0;
        bars.count++;
    }
    if (bars.count == 0)
        return true;
    figure_open(out, "capacities", "Capacity used by the best solution");
    bars_draw(out, &bars, "A bar for each constraint with an upper limit");
    figure_close(out, reached ? "An orange bar has reached its limit, or passed it."
                              : "The activity of each constraint, against its upper limit.");
    return true;
}
