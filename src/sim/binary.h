/* The capacity of the binary dirty-paper channel, beside a simulation's result. */
#pragma once

#include "sim/tally.h"

/* Adds the flip rate, the weight, the capacity there, and the flip rate at which it is @rate. */
void tally_report_weight (const Tally *tally, double rate, double flip_rate, JsonObject *result);
