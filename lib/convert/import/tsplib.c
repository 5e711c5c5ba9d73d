/* TSPLIB's tours: "KEY : value" lines, then the cities' coordinates or a matrix of distances. */
#include "convert/import/qap.h"
#include "convert/import/scanner.h"

#include "core/base/memory.h"
#include "core/base/number.h"

#include <math.h>

typedef struct {
    double at[3];
    bool given;
} city;

/* The roundings are TSPLIB's own, on which its published optima rest. */
static double nearest(double x)
{
    return floor(x + 0.5);
}

static double squared_distance(const double *a, const double *b)
{
    return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
           (a[2] - b[2]) * (a[2] - b[2]);
}

static double euclidean(const double *a, const double *b)
{
    return nearest(sqrt(squared_distance(a, b)));
}

static double euclidean_rounded_up(const double *a, const double *b)
{
    return ceil(sqrt(squared_distance(a, b)));
}

static double pseudo_euclidean(const double *a, const double *b)
{
    return ceil(sqrt(squared_distance(a, b) / 10));
}

static double manhattan(const double *a, const double *b)
{
    return nearest(fabs(a[0] - b[0]) + fabs(a[1] - b[1]) + fabs(a[2] - b[2]));
}

static double maximum_norm(const double *a, const double *b)
{
    return nearest(fmax(fabs(a[0] - b[0]), fmax(fabs(a[1] - b[1]), fabs(a[2] - b[2]))));
}

/* A coordinate is degrees, a point and minutes. */
static double radians(double coordinate)
{
    const double short_pi = 3.141592, degrees = trunc(coordinate);
    return short_pi * (degrees + 5 * (coordinate - degrees) / 3) / 180;
}

static double geographical(const double *a, const double *b)
{
    const double earth_radius = 6378.388;
    const double q1 = cos(radians(a[1]) - radians(b[1])), q2 = cos(radians(a[0]) - radians(b[0]));
    const double q3 = cos(radians(a[0]) + radians(b[0]));
    const double cosine = 0.5 * ((1 + q1) * q2 - (1 - q1) * q3);
    return floor(earth_radius * acos(fmax(-1, fmin(1, cosine))) + 1);
}

typedef struct {
    const char *name;
    int32_t coordinates;
    double (*distance)(const double *a, const double *b);
} metric;

static const metric metrics[] = {
    {"EXPLICIT", 0, NULL},        {"EUC_2D", 2, euclidean},
    {"EUC_3D", 3, euclidean},     {"CEIL_2D", 2, euclidean_rounded_up},
    {"ATT", 2, pseudo_euclidean}, {"GEO", 2, geographical},
    {"MAN_2D", 2, manhattan},     {"MAN_3D", 3, manhattan},
    {"MAX_2D", 2, maximum_norm},  {"MAX_3D", 3, maximum_norm},
};

/* Which entries are listed, row by row. One triangle by columns is the other by rows. */
typedef struct {
    const char *names;
    bool lower, diagonal, upper;
} matrix_layout;

static const matrix_layout layouts[] = {
    {"FULL_MATRIX", true, true, true},
    {"UPPER_ROW LOWER_COL", false, false, true},
    {"LOWER_ROW UPPER_COL", true, false, false},
    {"UPPER_DIAG_ROW LOWER_DIAG_COL", false, true, true},
    {"LOWER_DIAG_ROW UPPER_DIAG_COL", true, true, false},
};

typedef struct {
    scanner s;
    imported_model model;
    qap tour;
    const metric *metric;
    const matrix_layout *layout;
    bool has_distances;
} tour_file;

static bool read_city(scanner *s, int32_t n, int32_t coordinates, city *cities, error *err)
{
    int64_t number = 0;
    if (!scan_advance(s, err) || !scan_int(s, "the number of a city", 1, n, &number, err))
        return false;
    city *const c = &cities[number - 1];
    if (c->given)
        return FAIL_HERE(s->in, err, "city %d stands twice", (int)number);
    c->given = true;
    for (int32_t k = 0; k < coordinates; k++)
        if (!scan_number(s, "a coordinate", &c->at[k], err))
            return false;
    return scan_line_end(s, err);
}

static bool read_coordinates(tour_file *t, error *err)
{
    const int32_t n = t->tour.n;
    city cities[MAX_QAP_SIDE] = {0};
    for (int32_t i = 0; i < n; i++)
        if (!read_city(&t->s, n, t->metric->coordinates, cities, err))
            return false;
    for (int32_t i = 0; i < n; i++)
        for (int32_t j = 0; j < n; j++)
            t->tour.between_items[i * n + j] = t->metric->distance(cities[i].at, cities[j].at);
    return true;
}

static bool read_matrix(tour_file *t, error *err)
{
    const matrix_layout *const layout = t->layout;
    const int32_t n = t->tour.n;
    double *const distances = t->tour.between_items;
    if (layout == NULL)
        return FAIL_HERE(t->s.in, err, "expected an EDGE_WEIGHT_FORMAT such as FULL_MATRIX above");
    t->s.free_flow = true;
    for (int32_t k = 0; k < n * n; k++) {
        const int32_t i = k / n, j = k % n;
        if (!(j < i ? layout->lower : j > i ? layout->upper : layout->diagonal))
            continue;
        if (!scan_number(&t->s, "a distance", &distances[k], err))
            return false;
        if (layout->lower != layout->upper)
            distances[j * n + i] = distances[k];
    }
    t->s.free_flow = false;
    return !scan_has_word(&t->s) ||
           FAIL_HERE(t->s.in, err,
                     "found \"%.*s\" after the last distance; check DIMENSION and "
                     "EDGE_WEIGHT_FORMAT",
                     SPAN_SHOWN(t->s.rest));
}

/* Coordinates beside a matrix are only for drawing. */
static bool read_section(tour_file *t, span key, error *err)
{
    const int32_t n = t->tour.n;
    if (n == 0 || t->metric == NULL)
        return FAIL_HERE(t->s.in, err, "expected DIMENSION and EDGE_WEIGHT_TYPE above %.*s",
                         SPAN_SHOWN(key));
    const bool listed = t->metric->distance == NULL;
    if (span_is_any_case(key, listed ? "EDGE_WEIGHT_SECTION" : "NODE_COORD_SECTION")) {
        if (t->has_distances)
            return FAIL_HERE(t->s.in, err, "%.*s stands twice", SPAN_SHOWN(key));
        t->has_distances = true;
        t->model.largest_line = t->s.in->number;
        return listed ? read_matrix(t, err) : read_coordinates(t, err);
    }
    if (span_is_any_case(key, "EDGE_WEIGHT_SECTION"))
        return FAIL_HERE(t->s.in, err, "a matrix of distances needs EDGE_WEIGHT_TYPE : EXPLICIT");
    for (int32_t i = 0; i < n; i++) {
        int64_t number = 0;
        if (!scan_advance(&t->s, err) ||
            !scan_int(&t->s, "the number of a city", 1, n, &number, err))
            return false;
    }
    return true;
}

static bool read_setting(tour_file *t, span key, span value, error *err)
{
    const line_reader *const in = t->s.in;
    const span word = span_take_word(&value);
    if (span_is_any_case(key, "TYPE"))
        return span_among(word, "TSP ATSP") ||
               FAIL_HERE(in, err, "the TYPE is \"%.*s\", and only TSP and ATSP are read",
                         SPAN_SHOWN(word));
    if (span_is_any_case(key, "DIMENSION")) {
        int64_t n = 0;
        if (t->tour.n != 0)
            return FAIL_HERE(in, err, "DIMENSION stands twice");
        t->s.rest = word;
        return scan_int(&t->s, "the number of cities", 1, INT32_MAX, &n, err) &&
               qap_start(&t->tour, in, n, err);
    }
    if (span_is_any_case(key, "EDGE_WEIGHT_TYPE")) {
        t->metric = NULL;
        for (size_t k = 0; k < COUNT_OF(metrics); k++)
            t->metric = span_is_any_case(word, metrics[k].name) ? &metrics[k] : t->metric;
        return t->metric != NULL ||
               FAIL_HERE(in, err,
                         "distances of the kind \"%.*s\" are not read; list them as EXPLICIT",
                         SPAN_SHOWN(word));
    }
    if (span_is_any_case(key, "EDGE_WEIGHT_FORMAT")) {
        t->layout = NULL;
        for (size_t k = 0; k < COUNT_OF(layouts); k++)
            t->layout = span_among(word, layouts[k].names) ? &layouts[k] : t->layout;
        return t->layout != NULL || span_is_any_case(word, "FUNCTION") ||
               FAIL_HERE(in, err, "\"%.*s\" is no EDGE_WEIGHT_FORMAT", SPAN_SHOWN(word));
    }
    if (span_is_any_case(key, "NAME") && t->model.title.length == 0)
        text_add_span(&t->model.title, word);
    else if (is_numeral(key.text[0]))
        return FAIL_HERE(in, err, "expected a keyword, found the number %.*s; check DIMENSION",
                         SPAN_SHOWN(key));
    else if (!span_among(key, "NAME COMMENT NODE_COORD_TYPE DISPLAY_DATA_TYPE"))
        return FAIL_HERE(in, err, "\"%.*s\" is not read; a tour has only cities and distances",
                         SPAN_SHOWN(key));
    return text_check(&t->model.title, err);
}

static span take_key(span *line)
{
    size_t length = 0;
    while (length < line->length && line->text[length] != ':' && !is_blank(line->text[length]))
        length++;
    const span key = {line->text, length};
    *line = span_trim(span_after(*line, length));
    *line = span_after(*line, line->length > 0 && line->text[0] == ':');
    return key;
}

static bool read_lines(tour_file *t, error *err)
{
    for (bool ended = false;;) {
        if (!scan_advance(&t->s, err))
            return false;
        if (scan_at_end(&t->s))
            break;
        if (ended)
            return FAIL_HERE(t->s.in, err, "found \"%.*s\" after EOF", SPAN_SHOWN(t->s.rest));
        const span key = take_key(&t->s.rest);
        ended = span_is_any_case(key, "EOF");
        const bool section =
            span_among(key, "NODE_COORD_SECTION EDGE_WEIGHT_SECTION DISPLAY_DATA_SECTION");
        if (!ended && !(section ? read_section(t, key, err) : read_setting(t, key, t->s.rest, err)))
            return false;
    }
    return t->has_distances ||
           FAIL_AT(err, t->s.in->name, t->s.in->number + (t->s.in->number == 0),
                   "found no distances, from a NODE_COORD_SECTION or an EDGE_WEIGHT_SECTION");
}

bool read_tsplib(import *job, error *err)
{
    tour_file t = {.s = scanner_start(job, "#"),
                   .model = {.sense = SENSE_MIN},
                   .tour = {.item = "city", .place = "position"}};
    t.s.title_lines = 0;
    t.s.separator = ' ';
    bool ok = read_lines(&t, err);
    const int32_t n = t.tour.n;
    for (int32_t k = 0; ok && n > 1 && k < n; k++)
        t.tour.between_places[k * n + (k + 1) % n] = 1;
    ok = ok && qap_to_model(&t.tour, &job->in, &t.model, err);
    ok = ok && import_deliver(job, &t.model, err);
    qap_free(&t.tour);
    imported_free(&t.model);
    return ok;
}

bool is_tsplib(span first_line, span head)
{
    const span key = take_key(&first_line);
    return span_among(key, "NAME TYPE COMMENT DIMENSION EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT") &&
           span_mentions_any_case(head, "DIMENSION") &&
           (span_mentions_any_case(head, "EDGE_WEIGHT_") ||
            span_mentions_any_case(head, "_SECTION"));
}
