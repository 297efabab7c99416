#include "sim/tally.h"

#include <math.h>

#define Z_95 1.959964

JsonObject *
trial_to_record (const DpTrial *trial)
{
    JsonObject *record = json_object_new ();

    json_object_set_int_member (record, "bit_errors", (gint64) dp_trial_get_bit_errors (trial));
    json_object_set_int_member (record, "settled", dp_trial_get_settled (trial));
    json_object_set_int_member (record, "iterations", dp_trial_get_iterations (trial));
    if (isnan (dp_trial_get_weight (trial)))
        record_set_rounded (record, "second_moment", dp_trial_get_second_moment (trial), 9);
    else
        record_set_rounded (record, "weight", dp_trial_get_weight (trial), 9);
    record_set_rounded (record, "decode_seconds", dp_trial_get_decode_seconds (trial), 6);
    return record;
}

void
tally_add (Tally *tally, JsonObject *trial)
{
    double bit_errors = fmax (record_get_number (trial, "bit_errors"), 0);

    tally->blocks++;
    tally->bit_errors += (guint64) bit_errors;
    tally->block_errors += bit_errors > 0;
    tally->undetected_errors += bit_errors > 0 && record_get_number (trial, "settled") > 0;
    tally->squared_bit_errors += bit_errors * bit_errors;
    tally->iterations += record_get_number (trial, "iterations");
    tally->second_moment += record_get_number (trial, "second_moment");
    tally->weight += record_get_number (trial, "weight");
    tally->decode_seconds += record_get_number (trial, "decode_seconds");
}

static void
set_significant (JsonObject *result, const char *name, const char *suffix, double value)
{
    g_autofree char *member = g_strconcat (name, suffix, NULL);
    record_set_rounded (result, member, value, value > 0 ? 3 - (int) floor (log10 (value)) : 0);
}

/* Stores @share with Wilson's interval for @n independent draws. */
static void
set_rate (JsonObject *result, const char *name, double share, double n)
{
    double pull = Z_95 * Z_95 / n;
    double centre = (share + pull / 2) / (1 + pull);
    double radius = sqrt (pull * share * (1 - share) + pull * pull / 4) / (1 + pull);

    set_significant (result, name, "", share);
    set_significant (result, name, "_low", share > 0 ? centre - radius : 0);
    set_significant (result, name, "_high", centre + radius);
}

/* Bit errors come in bursts, so the bits count as only so many independent draws as would give the
 * spread seen between blocks. With no spread to see, each block counts as one draw. */
static double
independent_bits (const Tally *tally, double k, double ber)
{
    double blocks = (double) tally->blocks, mean = ber * k;

    if (tally->blocks < 2 || tally->bit_errors == 0)
        return blocks;
    double variance = (tally->squared_bit_errors - blocks * mean * mean) / (blocks - 1);
    double burstiness = variance / (mean * (1 - ber));
    return blocks * k / fmin (fmax (burstiness, 1), k);
}

void
tally_report_errors (const Tally *tally, gsize k, JsonObject *result)
{
    double blocks = (double) tally->blocks;
    double ber = (double) tally->bit_errors / (blocks * (double) k);

    json_object_set_int_member (result, "blocks", (gint64) tally->blocks);
    json_object_set_int_member (result, "bit_errors", (gint64) tally->bit_errors);
    json_object_set_int_member (result, "block_errors", (gint64) tally->block_errors);
    json_object_set_int_member (result, "undetected_errors", (gint64) tally->undetected_errors);
    set_rate (result, "ber", ber, independent_bits (tally, (double) k, ber));
    set_rate (result, "fer", (double) tally->block_errors / blocks, blocks);
    record_set_rounded (result, "iterations_mean", tally->iterations / blocks, 2);
    record_set_rounded (result, "decode_seconds", tally->decode_seconds, 4);
}

double
capacity_snr_db (double rate)
{
    return 10 * log10 (exp2 (2 * rate) - 1);
}

void
tally_report_gap (const Tally *tally, double rate, double snr_db, JsonObject *result)
{
    double moment = tally->second_moment / (double) tally->blocks;
    /* Equation 10 of Sun 2009: what an ideal channel code would need with this quantizer. */
    double ideal_snr_db = 10 * log10 (2 * G_PI * G_E * moment * exp2 (2 * rate) - 1);

    record_set_rounded (result, "snr_db", snr_db, 6);
    record_set_rounded (result, "gap_db", snr_db - capacity_snr_db (rate), 4);
    record_set_rounded (result, "modulo_loss_db", ideal_snr_db - capacity_snr_db (rate), 4);
    record_set_rounded (result, "packing_loss_db", snr_db - ideal_snr_db, 4);
    record_set_rounded (result, "granular_gain_db", -10 * log10 (12 * moment), 4);
}
