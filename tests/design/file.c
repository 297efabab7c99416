/* Design files: what they mean, and what is said of a wrong one. */
#include "design/scheme.h"

#include "base/stream.h"

#include <string.h>

static const char *const good_lines[] = {
    "# A small code",       "scheme = tcq-ira",
    "bits = 1000",          "samples = 4000",
    "snr = -1.5",           "states = 16",
    "shift = 0.7",          "variables = 3:0.8 16:0.2",
    "checks = 1:0.6 2:0.4", NULL,
};

/* The good file, with @text as its line @number, or after its last. */
static char *
file_with (guint number, const char *text)
{
    GString *file = g_string_new (NULL);

    for (guint line = 1; line <= G_N_ELEMENTS (good_lines); line++)
        if (line == number || good_lines[line - 1])
            g_string_append_printf (file, "%s\n", line == number ? text : good_lines[line - 1]);
    return g_string_free (file, FALSE);
}

static DpCodeSpec *
read_spec (const char *text, gsize size, GError **error)
{
    g_autoptr (DpDesign) design = dp_design_new_from_data (text, size, error);

    return design ? dp_code_spec_new_from_design (design, error) : NULL;
}

static void
test_errors_name_their_line (void)
{
    static const struct {
        guint line;
        const char *text, *message;
    } cases[] = {
        {2, "scheme = turbo", "line 2: scheme takes tcq-ira"},
        {2, "", "not a design"},
        {3, "bits 1000", "line 3: expected \"key = value\""},
        {3, "bits = 1e3", "line 3: bits takes a whole number"},
        {3, "bits = 1500", "line 8: the variables have 8400 edges and the checks 5600"},
        {4, "", "line 2: a design for tcq-ira needs a line for samples"},
        {5, "snr =", "line 5: snr has no value"},
        {5, "snr = nan", "line 5: snr takes a number from -30 to 60"},
        {5, "snr = -1,5", "line 5: snr takes a number from -30 to 60, not \"-1,5\"; write"},
        {6, "states = 24", "line 6: states takes a power of two"},
        {7, "shift = 0.5 1", "line 7: shift takes one or three numbers"},
        {8, "variables = 3:0.8 16:0.1", "line 8: the shares of variables add up to 0.9"},
        {8, "variables = 1:1", "line 8: variables takes pairs"},
        {9, "checks = 1:0.6 2", "line 9: checks takes pairs"},
        {10, "snr = 0", "line 10: snr is also set on line 5"},
        {10, "colour = red", "line 10: a design for tcq-ira has no key \"colour\""},
        {10, "polynomials = 22 4", "line 10: polynomials takes two octal numbers"},
        {10, "polynomials = 25 4", "line 10: these polynomials need their granular-gain"},
        {10, "pilots = 1", "line 10: pilots takes a number from 0 to 0.8"},
        {10, "pilots = 0.5", "line 8: the variables have 5600 edges and the checks 2800"},
        {10, "check-order = sorted", "line 10: check-order takes runs, spread or random"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        g_autofree char *file = file_with (cases[i].line, cases[i].text);
        g_autoptr (GError) error = NULL;

        g_assert_null (read_spec (file, strlen (file), &error));
        g_autofree char *start = g_strndup (error->message, strlen (cases[i].message));
        g_assert_cmpstr (start, ==, cases[i].message);
    }
}

static char *
canonical_text (const char *file, gsize size)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (DpDesign) design = dp_design_new_from_data (file, size, &error);

    g_assert_no_error (error);
    return dp_design_to_text (design);
}

static void
test_spelling_does_not_matter (void)
{
    static const char typed[] = "\ufeffCHECKS=1:.6\t2:0.40\r\n\r\n  bits = 1000 # caf\u00e9\r\n"
                                "SNR\u00a0=\u00a0\u22121.5\r\nvariables = 16:0.2  3:0.8\r\n"
                                "shift = 7e-1\r\nstates = 16\r\nsamples = 4000\r\nScheme = TCQ-IRA";
    g_autofree char *file = file_with (0, NULL);
    g_autofree char *expected = canonical_text (file, strlen (file));
    g_autofree char *plain = canonical_text (typed, strlen (typed));
    gsize size;
    g_autofree char *wide = g_convert (typed, -1, "UTF-16LE", "UTF-8", NULL, &size, NULL);
    g_autofree char *from_wide = canonical_text (wide, size);

    g_assert_nonnull (strstr (expected, "snr = -1.5\nstates = 16\npolynomials = 23 4\n"));
    g_assert_cmpstr (plain, ==, expected);
    g_assert_cmpstr (from_wide, ==, expected);
}

static float *
encode_block (const DpCodeSpec *spec, gsize *size)
{
    g_autoptr (DpCodec) codec = dp_codec_new (spec, 256, NULL);
    gsize k = dp_codec_get_k (codec), n = dp_codec_get_n (codec);
    g_autofree guint8 *bits = g_malloc (k);
    g_autofree float *host = g_new0 (float, n);
    float *signal = g_new (float, n);

    for (gsize i = 0; i < k; i++)
        bits[i] = i % 3 == 0;
    g_assert_true (dp_codec_encode (codec, 0, bits, host, signal, NULL, NULL));
    *size = n * sizeof *signal;
    return signal;
}

static void
test_file_of_a_code_is_that_code (gconstpointer name)
{
    g_autoptr (DpDesign) design = dp_design_new (name, NULL);
    g_autofree char *text = dp_design_to_text (design);
    g_autofree char *again = canonical_text (text, strlen (text));
    g_autoptr (DpCodeSpec) built_in = dp_code_spec_new (name, NULL);
    g_autoptr (DpCodeSpec) from_file = read_spec (text, strlen (text), NULL);
    gsize expected_size, size;
    g_autofree float *expected = encode_block (built_in, &expected_size);
    g_autofree float *signal = encode_block (from_file, &size);

    g_assert_cmpstr (again, ==, text);
    g_assert_cmpmem (signal, size, expected, expected_size);
}

static void
test_failed_change_keeps_the_design (void)
{
    g_autoptr (DpDesign) design = dp_design_new ("tcq256-ira", NULL);
    g_autofree char *before = dp_design_to_text (design);

    g_assert_false (dp_design_set (design, "checks", "1:0.5 2:0.1", NULL));
    g_assert_false (dp_design_set (design, "shift", "0.5 1 9", NULL));
    g_autofree char *after = dp_design_to_text (design);
    g_assert_cmpstr (after, ==, before);
}

/* Every damaged file is refused with a reason, or is a design that reads back as itself. */
static void
test_damage (void)
{
    static const char letters[] = "0123456789 .:=#-\ne";
    guint n_accepted = 0;
    DpStream stream;

    dp_stream_init_public (&stream, 0, "test", 0);
    for (guint round = 0; round < 2000; round++) {
        g_autofree char *file = file_with (0, NULL);
        g_autoptr (GError) error = NULL;
        gsize size = strlen (file), at = dp_stream_below (&stream, size);

        file[at] = letters[dp_stream_below (&stream, sizeof letters)];
        g_autoptr (DpDesign) design = dp_design_new_from_data (file, size, &error);
        g_assert_true (!design != !error);
        if (!design)
            continue;
        g_autofree char *text = dp_design_to_text (design);
        g_autofree char *again = canonical_text (text, strlen (text));
        g_assert_cmpstr (again, ==, text);
        n_accepted++;
    }
    g_assert_cmpuint (n_accepted, >, 100);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/design/file/errors", test_errors_name_their_line);
    g_test_add_func ("/design/file/spelling", test_spelling_does_not_matter);
    g_test_add_data_func ("/design/file/tcq256-ira", "tcq256-ira",
                          test_file_of_a_code_is_that_code);
    g_test_add_data_func ("/design/file/best-one", "best-one", test_file_of_a_code_is_that_code);
    g_test_add_func ("/design/file/failed-change", test_failed_change_keeps_the_design);
    g_test_add_func ("/design/file/damage", test_damage);
    return g_test_run ();
}
