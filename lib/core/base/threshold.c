#include "core/base/threshold.h"

#include "core/base/number.h"
#include "core/base/span.h"

#include <assert.h>
#include <inttypes.h>

const threshold_range threshold_ranges[THRESHOLD_COUNT] = {
    [CANCEL_PERIOD] = {"cancel-period", 0, 100000},
    [UNCANCELLED_FLOPS] = {"uncancelled-flops", 0, 200000000},
    [THREADED_TERMS] = {"threaded-terms", 0, 10000},
    [SEARCH_ENUMERATION] = {"search-enumeration", 0, 20},
    [GRAY_ENUMERATION] = {"gray-enumeration", 0, 32},
    [SPARSE_LAYOUT_SHARE] = {"sparse-layout-share", 0, 16},
    [ROUNDED_SEARCH] = {"rounded-search", 0, 200},
    [BIFURCATED_SEARCH] = {"bifurcated-search", 0, 600},
    [WHOLE_PICK_BLOCKS] = {"whole-pick-blocks", 2, 64},
    [CONTINUOUS_START] = {"continuous-start", 1, 512},
    [LONG_ROW] = {"long-row", 1, 24},
    [REPAIRABLE_ROWS] = {"repairable-rows", 0, 16},
    [DENSE_CONFLICTS] = {"dense-conflicts", 0, 4096},
    [PRESOLVE_ENUMERATION] = {"presolve-enumeration", 0, 10},
    [DENSE_FACTOR] = {"dense-factor", 0, 400},
    [WELL_CONNECTED_FACTOR] = {"well-connected-factor", 0, 3000},
    [SPARSE_FACTOR] = {"sparse-factor", 0, 200000},
    [PENALISED_TERMS] = {"penalised-terms", 0, 20000000},
    [TILE_SIDE] = {"tile-side", 4, 96},
    [TEAM_WORK] = {"team-work", 0, 40000},
    [LARGE_PART] = {"large-part", 0, 600},
    [TREE_PART] = {"tree-part", 0, 2000},
    [LIFTED_PART] = {"lifted-part", 0, 800},
    [PRICED_ROWS] = {"priced-rows", 0, 32},
    [CONSTRAINED_GUESS] = {"constrained-guess", 1, 28},
    [PACKING_PART] = {"packing-part", 0, 1500},
    [PACKING_CROWDING] = {"packing-crowding", 0, 8},
    [ELIMINATION_ENTRIES] = {"elimination-entries", 0, 1 << 24},
    [SWEEP_BYTES] = {"sweep-bytes", 0, 1 << 25},
    [REGION_ENTRIES] = {"region-entries", 2, 1 << 13},
    [COVER_ENTRIES] = {"cover-entries", 0, 1 << 25},
    [REGIONS_PART] = {"regions-part", 0, 150},
};

int64_t threshold_reductions[THRESHOLD_COUNT];

void threshold_set(threshold_id id, int64_t value)
{
    assert(value >= threshold_ranges[id].least && value <= threshold_ranges[id].usual);
    threshold_reductions[id] = threshold_ranges[id].usual - value;
}

static bool parse_setting(span word, error *err)
{
    const span name = span_take_until(&word, '=');
    for (int32_t k = 0; k < THRESHOLD_COUNT; k++) {
        const threshold_range *const range = &threshold_ranges[k];
        int64_t value = 0;
        if (!span_is(name, range->name))
            continue;
        if (word.text == NULL || !number_parse_int(word.text, word.length, &value) ||
            value < range->least || value > range->usual)
            return FAIL(err, "%s needs a whole number from %" PRId64 " to %" PRId64, range->name,
                        range->least, range->usual);
        threshold_set((threshold_id)k, value);
        return true;
    }
    return FAIL(err, "there is no threshold \"%.*s\"", SPAN_SHOWN(name));
}

bool thresholds_parse(const char *list, error *err)
{
    if (list == NULL || *list == '\0')
        return true;
    for (span rest = span_of(list); rest.text != NULL;)
        if (!parse_setting(span_take_until(&rest, ','), err))
            return false;
    return true;
}
