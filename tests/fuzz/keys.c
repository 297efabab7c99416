/* Key files and text: what decodes must be clean UTF-8, and a key that parses must be written and
 * read back as itself. */
#include "dirtypaper.h"
#include "fuzz.h"

#include <string.h>

static void
try_text (const uint8_t *data, size_t size, const char *fallback_charset)
{
    g_autoptr (GError) error = NULL;
    g_autofree char *text = dp_text_decode (data, size, fallback_charset, &error);

    g_assert_true (!text != !error);
    if (text) {
        g_assert_true (g_utf8_validate (text, -1, NULL));
        g_assert_null (strchr (text, '\r'));
    }
}

static void
assert_round_trip (const DpKey *key)
{
    g_autoptr (GBytes) file = dp_key_to_data (key);
    g_autoptr (DpKey) again =
        dp_key_new_from_data (g_bytes_get_data (file, NULL), g_bytes_get_size (file), NULL);

    g_assert_nonnull (again);
    g_autoptr (GBytes) same = dp_key_to_data (again);
    g_assert_true (g_bytes_equal (file, same));
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (DpKey) key = dp_key_new_from_data (data, size, &error);

    g_assert_true (!key != !error);
    if (key)
        assert_round_trip (key);
    try_text (data, size, NULL);
    try_text (data, size, "CP1252");
    return 0;
}
