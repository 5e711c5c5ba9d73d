/* Arrays of integers whose width is chosen at run time. */
#ifndef TABU_LANES_H
#define TABU_LANES_H

#include <stddef.h>
#include <stdint.h>

/* The value is the base-2 logarithm of the size in bytes. */
typedef enum { LANE_8, LANE_16, LANE_32, LANE_64 } lane;

static inline size_t lane_bytes(lane type)
{
    return (size_t)1 << type;
}

static inline int64_t lane_max(lane type)
{
    return INT64_MAX >> (64 - (8 << type));
}

static inline int64_t lane_get(const void *array, lane type, size_t k)
{
    switch (type) {
    case LANE_8:
        return ((const int8_t *)array)[k];
    case LANE_16:
        return ((const int16_t *)array)[k];
    case LANE_32:
        return ((const int32_t *)array)[k];
    default:
        return ((const int64_t *)array)[k];
    }
}

static inline void lane_set(void *array, lane type, size_t k, int64_t value)
{
    switch (type) {
    case LANE_8:
        ((int8_t *)array)[k] = (int8_t)value;
        break;
    case LANE_16:
        ((int16_t *)array)[k] = (int16_t)value;
        break;
    case LANE_32:
        ((int32_t *)array)[k] = (int32_t)value;
        break;
    default:
        ((int64_t *)array)[k] = value;
    }
}

#endif
