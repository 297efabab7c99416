/* The counts of one point of a simulation, and the figures that follow from them. */
#pragma once

#include "kit/record.h"

#include <dirtypaper.h>

typedef struct {
    guint64 blocks, bit_errors, block_errors;
    guint64 undetected_errors; /* wrong blocks on which the decoder had settled */
    double squared_bit_errors, iterations, second_moment, weight,
        decode_seconds; /* summed over blocks */
} Tally;

/* Returns the record that a journal keeps of one block. */
JsonObject *trial_to_record (const DpTrial *trial);
void tally_add (Tally *tally, JsonObject *trial);

/* Adds to @result the counts, and the error rates with their 95% intervals. */
void tally_report_errors (const Tally *tally, gsize k, JsonObject *result);
/* Adds the gap to capacity, and its two parts. */
void tally_report_gap (const Tally *tally, double rate, double snr_db, JsonObject *result);

/* Returns the SNR at which @rate bits per sample is Costa's capacity. */
double capacity_snr_db (double rate);
