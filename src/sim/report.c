#include "sim/report.h"

#include "kit/console.h"
#include "sim/tally.h"

#include <math.h>

static JsonObject *
describe_code (const DpCodeSpec *spec)
{
    JsonObject *record = json_object_new ();
    gsize k = dp_code_spec_get_k (spec), n = dp_code_spec_get_n (spec);
    double rate = (double) k / (double) n, snr_db = dp_code_spec_get_published_snr_db (spec);

    record_set_text (record, "code", dp_code_spec_get_name (spec));
    record_set_rounded (record, "rate", rate, 6);
    json_object_set_int_member (record, "k", (gint64) k);
    json_object_set_int_member (record, "n", (gint64) n);
    record_set_rounded (record, "published_snr_db", snr_db, 3);
    record_set_rounded (record, "published_gap_db", snr_db - capacity_snr_db (rate), 2);
    if (dp_code_spec_is_binary (spec)) {
        record_set_rounded (record, "weight", dp_code_spec_get_weight (spec), 4);
        record_set_rounded (record, "flip", dp_code_spec_get_flip_rate (spec), 4);
    }
    record_set_text (record, "description", dp_code_spec_get_description (spec));
    return record;
}

static void
print_code (JsonObject *code)
{
    double snr_db = record_get_number (code, "published_snr_db");

    print_result ("%-22s %5.3f %7.0f ", record_get_text (code, "code"),
                  record_get_number (code, "rate"), record_get_number (code, "k"));
    if (isnan (snr_db))
        print_result ("%7s %6s", "-", "-");
    else
        print_result ("%7.3f %6.2f", snr_db, record_get_number (code, "published_gap_db"));
    print_result ("  %s", record_get_text (code, "description"));
    if (json_object_has_member (code, "flip"))
        print_result ("; weight %g, designed for --flip %g", record_get_number (code, "weight"),
                      record_get_number (code, "flip"));
    print_result ("\n");
}

gboolean
sim_print_codes (gboolean json, GError **error)
{
    if (!json)
        print_result ("%-22s %5s %7s %7s %6s  %s\n", "code", "rate", "k", "SNR dB", "gap dB",
                      "(SNR and gap as published)");
    for (guint i = 0; dp_code_spec_list (i); i++) {
        g_autoptr (DpCodeSpec) spec = dp_code_spec_new (dp_code_spec_list (i), error);
        if (!spec)
            return FALSE;
        g_autoptr (JsonObject) code = describe_code (spec);
        if (json)
            record_print (code);
        else
            print_code (code);
    }
    return TRUE;
}

typedef struct {
    const char *member, *heading;
    int width, decimals; /* SCIENTIFIC for two digits and an exponent */
} Column;

#define SCIENTIFIC (-1)

/* A result shows only the columns whose members it has. */
static const Column columns[] = {
    {"flip", "flip", 7, 4},
    {"flip_limit", "limit", 6, 4},
    {"weight", "weight", 6, 4},
    {"capacity", "capacity", 8, 4},
    {"snr_db", "SNR dB", 7, 3},
    {"gap_db", "gap", 6, 3},
    {"modulo_loss_db", "modulo", 6, 3},
    {"packing_loss_db", "packing", 7, 3},
    {"granular_gain_db", "gain", 6, 3},
    {"blocks", "blocks", 7, 0},
    {"block_errors", "wrong", 6, 0},
    {"fer", "FER", 7, SCIENTIFIC},
    {"fer_low", "95% from", 8, SCIENTIFIC},
    {"fer_high", "to", 7, SCIENTIFIC},
    {"bit_errors", "bit errors", 10, 0},
    {"ber", "BER", 7, SCIENTIFIC},
    {"ber_low", "95% from", 8, SCIENTIFIC},
    {"ber_high", "to", 7, SCIENTIFIC},
    {"iterations_mean", "iter.", 5, 1},
    {"decode_seconds", "seconds", 7, 2},
};

static void
print_cells (JsonObject *result, gboolean headings)
{
    g_autoptr (GString) line = g_string_new (NULL);

    for (const Column *column = columns; column < columns + G_N_ELEMENTS (columns); column++) {
        double value = record_get_number (result, column->member);
        if (isnan (value))
            continue;
        if (headings)
            g_string_append_printf (line, " %*s", column->width, column->heading);
        else if (column->decimals == SCIENTIFIC && value > 0)
            g_string_append_printf (line, " %*.1e", column->width, value);
        else
            g_string_append_printf (line, " %*.*f", column->width, MAX (column->decimals, 0),
                                    value);
    }
    print_result ("%c%s\n", headings ? '#' : ' ', line->str);
}

void
sim_print_row (JsonObject *result, gboolean first)
{
    if (first) {
        print_result ("# %s\n# %s: %.0f bits in %.0f samples, %.4g bit/sample\n",
                      record_get_text (result, "command"), record_get_text (result, "code"),
                      record_get_number (result, "k"), record_get_number (result, "n"),
                      record_get_number (result, "rate"));
        print_cells (result, TRUE);
    }
    if (g_strcmp0 (record_get_text (result, "stage"), "confirmation") == 0)
        print_result ("# Confirmation with --seed %" G_GINT64_FORMAT "\n",
                      json_object_get_int_member (result, "seed"));
    print_cells (result, FALSE);
}

void
sim_print_verdict (JsonObject *result)
{
    gboolean of_blocks = json_object_has_member (result, "goal_fer");
    gboolean is_binary = json_object_has_member (result, "flip");

    print_result ("# Confirmed: a %s of at most %g at --%s %.9g\n", of_blocks ? "FER" : "BER",
                  record_get_number (result, of_blocks ? "goal_fer" : "goal_ber"),
                  is_binary ? "flip" : "snr",
                  record_get_number (result, is_binary ? "flip" : "snr_db"));
}

GString *
sim_format_csv (const GPtrArray *results)
{
    GString *text = g_string_new (NULL);
    g_autoptr (GList) members = json_object_get_members (results->pdata[0]);
    g_autoptr (GPtrArray) names = g_ptr_array_new ();

    for (GList *member = members; member; member = member->next)
        g_ptr_array_add (names, member->data);
    g_ptr_array_add (names, NULL);

    record_append_csv (text, NULL, (const char *const *) names->pdata);
    for (guint i = 0; i < results->len; i++)
        record_append_csv (text, results->pdata[i], (const char *const *) names->pdata);
    return text;
}
