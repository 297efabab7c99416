/* The list decoder of short TCQ+IRA codes. */
#include "code/codec.h"
#include "code/family.h"

typedef struct {
    const char *code;
    double snr_db; /* 0.6 dB below the threshold at 210 bits */
} Case;

static guint
count_lost (const Case *test, gboolean tagged, guint n_blocks)
{
    g_autoptr (DpCodeSpec) spec = dp_code_spec_new (test->code, NULL);
    g_autoptr (DpCodec) codec = dp_codec_new (spec, 210, NULL);
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();
    guint n_lost = 0;

    dp_codec_options_set_snr_db (options, test->snr_db, NULL);
    dp_codec_options_set_tagged (options, tagged);
    for (guint block = 0; block < n_blocks; block++) {
        g_autoptr (DpTrial) trial = dp_codec_simulate (codec, block, 20, options, NULL);
        gboolean is_right = dp_trial_get_bit_errors (trial) == 0;

        if (tagged)
            g_assert_cmpint (dp_trial_get_settled (trial), ==, is_right);
        n_lost += !is_right;
    }
    return n_lost;
}

static void
test_gain (gconstpointer test)
{
    g_assert_cmpuint (count_lost (test, FALSE, 150), >=, 7);
    g_assert_cmpuint (count_lost (test, TRUE, 150), <=, 2);
}

typedef struct {
    gsize k;
    GHashTable *seen;
    GBytes *first;
} Offers;

static gboolean
refuse (const guint8 *bits, gpointer data)
{
    Offers *offers = data;
    GBytes *candidate = g_bytes_new (bits, offers->k);

    g_assert_true (g_hash_table_add (offers->seen, candidate));
    if (!offers->first)
        offers->first = candidate;
    return FALSE;
}

/* Refuses every candidate for @received. Returns their number, and checks the first if @sent. */
static guint
count_offers (const DpCode *code, const float *received, const guint8 *sent)
{
    const DpCodeInfo *info = dp_code_info (code);
    g_autoptr (GHashTable) seen =
        g_hash_table_new_full (g_bytes_hash, g_bytes_equal, (GDestroyNotify) g_bytes_unref, NULL);
    Offers offers = {info->k, seen, NULL};
    DpDecodeSettings settings = {.noise_variance =
                                     (float) ((1 - dp_code_alpha (info)) * info->mse)};

    g_assert_false (
        dp_code_decode_list (code, received, &settings, &(DpListCheck){refuse, &offers}, NULL));
    if (sent)
        g_assert_cmpmem (g_bytes_get_data (offers.first, NULL), info->k, sent, info->k);
    return g_hash_table_size (seen);
}

static void
test_offers (void)
{
    g_autoptr (DpCode) code = dp_family_code (DP_FAMILY_TCQ_HALF, 128);
    float noise[256], point[256];
    DpStream stream;

    dp_stream_init_public (&stream, 1, "offers", 0);
    for (gsize i = 0; i < G_N_ELEMENTS (noise); i++)
        noise[i] = 4 * dp_stream_uniform (&stream);
    g_autofree guint8 *sent = dp_stream_bits (&stream, 128);
    dp_code_quantize (code, sent, noise, NULL, point);
    g_assert_cmpuint (count_offers (code, point, sent), <=, DP_MAX_CANDIDATES);
    g_assert_cmpuint (count_offers (code, noise, NULL), <=, 1);
}

static void
test_lengths (void)
{
    for (DpFamily family = 0; family <= DP_FAMILY_TCQ_FIVE_QUARTERS; family++) {
        g_autoptr (DpCode) shortest = dp_family_code (family, 64);
        g_autoptr (DpCode) longest = dp_family_code (family, 799);
        g_autoptr (DpCode) too_long = dp_family_code (family, 1000);

        g_assert_true (dp_code_has_list_decoder (shortest));
        g_assert_true (dp_code_has_list_decoder (longest));
        g_assert_false (dp_code_has_list_decoder (too_long));
        g_assert_false (dp_code_decode_list (too_long, NULL, NULL, NULL, NULL));
    }
}

int
main (int argc, char **argv)
{
    static const Case two = {"picture-quarter", -1.18}, four = {"picture-one", 7.3};

    g_test_init (&argc, &argv, NULL);
    g_test_add_data_func ("/list/two-codebooks", &two, test_gain);
    g_test_add_data_func ("/list/four-codebooks", &four, test_gain);
    g_test_add_func ("/list/offers", test_offers);
    g_test_add_func ("/list/lengths", test_lengths);
    return g_test_run ();
}
