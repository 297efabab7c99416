/* Key files and passphrases, as people and editors write them. */
#include "dirtypaper.h"

#include <string.h>

static char *
text_of (const DpKey *key)
{
    g_autoptr (GBytes) data = dp_key_to_data (key);
    return g_strndup (g_bytes_get_data (data, NULL), g_bytes_get_size (data));
}

static void
assert_reads_as (const char *text, const char *charset, const char *expected)
{
    gsize size;
    g_autoptr (GError) error = NULL;
    g_autofree char *data = g_convert (text, -1, charset, "UTF-8", NULL, &size, NULL);
    g_autoptr (DpKey) key = dp_key_new_from_data (data, size, &error);
    g_assert_no_error (error);
    g_autofree char *got = text_of (key);
    g_assert_cmpstr (got, ==, expected);
}

static void
test_editors (void)
{
    static const char *const charsets[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
    static const char *const ends[] = {"\n", "\r\n", "\r", " \t\n\n", "\u00a0\n# caf\u00e9\n"};
    g_autoptr (DpKey) key = dp_key_new_random ();
    g_autofree char *text = text_of (key);
    g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
    for (gsize c = 0; c < G_N_ELEMENTS (charsets); c++)
        for (gsize e = 0; e < G_N_ELEMENTS (ends); e++) {
            g_autofree char *saved = g_strjoinv (ends[e], lines);
            g_autofree char *upper = g_ascii_strup (saved, -1);
            g_autofree char *marked = g_strconcat ("\ufeff", upper, NULL);
            assert_reads_as (saved, charsets[c], text);
            assert_reads_as (marked, charsets[c], text);
        }
}

static void
assert_refused (const char *text, int code, const char *cause)
{
    g_autoptr (GError) error = NULL;
    g_assert_null (dp_key_new_from_data (text, strlen (text), &error));
    g_assert_error (error, DP_ERROR, code);
    g_assert_nonnull (strstr (error->message, cause));
}

static void
test_damage (void)
{
    g_autoptr (DpKey) key = dp_key_new_default ();
    g_autofree char *text = text_of (key);
    g_autofree char *twice = g_strconcat (text, text, NULL);
    assert_refused ("", DP_ERROR_CORRUPT, "not a key file");
    assert_refused ("\x89PNG\r\n", DP_ERROR_CORRUPT, "not a key file");
    assert_refused (twice, DP_ERROR_CORRUPT, "more than one");
    assert_refused ("dirtypaper-key-2:00", DP_ERROR_UNSUPPORTED, "newer");
    assert_refused ("dirtypaper-key-1:00", DP_ERROR_CORRUPT, "72 hexadecimal");
    for (char *digit = strrchr (text, ':') + 1; *digit != '\n'; digit++) {
        char right = *digit;
        *digit = right == '7' ? '8' : '7';
        assert_refused (text, DP_ERROR_CORRUPT, "a digit is wrong");
        *digit = right;
    }
}

static void
test_passphrase (void)
{
    g_autoptr (DpKey) composed = dp_key_new_from_passphrase ("caf\u00e9 fin", NULL);
    g_autoptr (DpKey) apart = dp_key_new_from_passphrase ("cafe\u0301 \ufb01n", NULL);
    g_autofree char *one = text_of (composed);
    g_autofree char *two = text_of (apart);
    g_assert_cmpstr (one, ==, two);
    /* printf 'café fin' | argon2 dirtypaper-key-1 -id -t 3 -m 16 -p 1 -r */
    g_assert_nonnull (
        strstr (one, "06ac99a5edcaeca4ae80e2f87bf78603b1ad0344ff78b1bf4fbdece25ac57cd3"));

    g_autoptr (GError) error = NULL;
    g_assert_null (dp_key_new_from_passphrase ("", &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_INVALID);
}

static void
test_legacy_text (void)
{
    g_autofree char *text = dp_text_decode ("\x80 5\r\nb\r", 7, "WINDOWS-1252", NULL);
    g_assert_cmpstr (text, ==, "\u20ac 5\nb\n");

    g_autoptr (GError) error = NULL;
    g_assert_null (dp_text_decode ("\x80 5", 3, NULL, &error));
    g_assert_error (error, DP_ERROR, DP_ERROR_CORRUPT);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/key/editors", test_editors);
    g_test_add_func ("/key/damage", test_damage);
    g_test_add_func ("/key/passphrase", test_passphrase);
    g_test_add_func ("/key/legacy-text", test_legacy_text);
    return g_test_run ();
}
