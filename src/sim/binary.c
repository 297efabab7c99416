#include "sim/binary.h"

#include <math.h>

static double
entropy (double p)
{
    return p > 0 ? -p * log2 (p) - (1 - p) * log2 (1 - p) : 0;
}

/* This is equation 1 of Kyung and Wang. Below the weight where a line from the origin touches the
 * curve, time sharing does best. */
static double
capacity (double weight, double flip_rate)
{
    double tangent = 1 - exp2 (-entropy (flip_rate));

    if (weight < tangent)
        return weight * log2 ((1 - tangent) / tangent);
    return entropy (fmin (weight, 0.5)) - entropy (flip_rate);
}

void
tally_report_weight (const Tally *tally, double rate, double flip_rate, JsonObject *result)
{
    double weight = tally->weight / (double) tally->blocks, limit = 0;

    for (int bit = 2; bit < 30; bit++)
        if (capacity (weight, limit + ldexp (1, -bit)) >= rate)
            limit += ldexp (1, -bit);
    record_set_rounded (result, "flip", flip_rate, 6);
    record_set_rounded (result, "weight", weight, 6);
    record_set_rounded (result, "capacity", capacity (weight, flip_rate), 6);
    record_set_rounded (result, "flip_limit", limit, 4);
}
