/* Holds the keyed streams, the envelope, the projections and the tiles' patterns to answers.tsv. */
#include "table.h"

#include "mark/envelope.h"
#include "mark/grid/body.h"
#include "mark/key.h"
#include "mark/tiled/pattern.h"

#include <sodium.h>
#include <string.h>

static guint64
number_of (const char *text)
{
    return g_ascii_strtoull (text, NULL, 10);
}

static char *
answer_stream (const DpKey *key, char *const *row)
{
    g_auto (DpStream) stream;
    GString *text = g_string_new (NULL);
    dp_key_stream (key, row[1], number_of (row[2]), &stream);
    for (int i = 0; i < 4; i++)
        g_string_append_printf (text, "%s%08x", i ? "," : "", dp_stream_word (&stream));
    return g_string_free (text, FALSE);
}

static char *
answer_envelope (const DpKey *key, char *const *row)
{
    gsize size = number_of (row[1]), length = strlen (row[2]) / 2;
    guint8 *data = g_malloc (length + 1);
    g_assert_cmpint (sodium_hex2bin (data, length, row[2], 2 * length, NULL, NULL, NULL), ==, 0);
    g_autoptr (GBytes) message = g_bytes_new_take (data, length);
    g_autofree guint8 *bits = dp_envelope_seal (key, message, size);

    GString *text = g_string_new (NULL);
    for (const guint8 *bit = bits; bit < bits + 8 * size; bit += 4)
        g_string_append_printf (text, "%x", bit[0] << 3 | bit[1] << 2 | bit[2] << 1 | bit[3]);
    return g_string_free (text, FALSE);
}

static void
hash_word (GChecksum *hash, guint32 word)
{
    word = GUINT32_TO_LE (word);
    g_checksum_update (hash, (const guchar *) &word, sizeof word);
}

static char *
hash_projection (const DpProjection *projection)
{
    g_autoptr (GChecksum) hash = g_checksum_new (G_CHECKSUM_SHA256);
    for (gsize i = 0; i < projection->n_sites; i++)
        hash_word (hash, projection->sites[i]);
    for (gsize i = 0; i < projection->n_sites; i++)
        hash_word (hash, projection->slots[i]);
    for (gsize i = 0; i < projection->n_samples; i++)
        hash_word (hash, (guint32) (projection->dither[i] * 0x1p24F));
    return g_strdup (g_checksum_get_string (hash));
}

static DpFrame
native_frame_of (const char *blocks)
{
    return dp_frame_native (DP_BLOCK * (int) number_of (blocks),
                            DP_BLOCK * (int) number_of (strchr (blocks, ',') + 1));
}

static char *
answer_header (const DpKey *key, char *const *row)
{
    int number = (int) number_of (row[1]);
    DpFrame frame = number ? dp_frame_scaled (number / 32 - 1, number % 32 - DP_MAX_ASPECT)
                           : native_frame_of (row[2]);
    g_autoptr (DpProjection) projection = dp_header_projection (&frame, key);
    return hash_projection (projection);
}

static char *
answer_packed (const DpKey *key, char *const *row)
{
    DpFrame frame = native_frame_of (row[2]);
    DpHeader header = {DP_PACKED_VERSION, DP_FAMILY_TCQ_ONE, .size_class = number_of (row[1])};
    g_autoptr (DpProjection) taken = dp_header_projection (&frame, key);
    g_autoptr (DpBody) body = dp_body_new (&header, taken, key);
    return hash_projection (body->projection);
}

static char *
answer_tile (const DpKey *key, char *const *row)
{
    guint index = 0;
    while (index < DP_TILE_N_CLASSES && dp_tile_classes[index].number != number_of (row[1]))
        index++;
    g_assert_cmpuint (index, <, DP_TILE_N_CLASSES);
    g_autoptr (DpTilePattern) pattern = dp_tile_pattern_new (key, index);
    g_assert_cmpuint (pattern->code.k, ==, 8 * number_of (row[2]));
    g_assert_cmpuint (pattern->class->family, ==, number_of (strchr (row[2], ',') + 1));

    g_autoptr (GChecksum) hash = g_checksum_new (G_CHECKSUM_SHA256);
    for (int i = 0; i < pattern->n_waves; i++) {
        hash_word (hash, pattern->waves[i].x);
        hash_word (hash, pattern->waves[i].y);
    }
    for (int i = 0; i < dp_tile_n_pilot_values (pattern); i++)
        hash_word (hash, (gint32) (64 * pattern->pilots[i] / pattern->code.period));
    for (gsize i = 0; i < pattern->code.n; i++)
        hash_word (hash, (guint32) (pattern->dither[i] * 0x1p24F / pattern->code.period));
    return g_strdup (g_checksum_get_string (hash));
}

typedef struct {
    const char *name;
    char *(*answer) (const DpKey *key, char *const *row);
} Kind;

static void
test_kind (gconstpointer data)
{
    const Kind *kind = data;
    g_autoptr (DpKey) key = vector_key ();
    g_autoptr (GPtrArray) rows = read_table ("answers.tsv", 4);
    guint n_checked = 0;
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        if (g_str_equal (row[0], kind->name)) {
            g_autofree char *answer = kind->answer (key, row);
            g_assert_cmpstr (answer, ==, row[3]);
            n_checked++;
        }
    }
    g_assert_cmpuint (n_checked, >, 0);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_data_func ("/answers/streams", &(Kind){"stream", answer_stream}, test_kind);
    g_test_add_data_func ("/answers/envelopes", &(Kind){"envelope", answer_envelope}, test_kind);
    g_test_add_data_func ("/answers/headers", &(Kind){"header", answer_header}, test_kind);
    g_test_add_data_func ("/answers/packed", &(Kind){"packed", answer_packed}, test_kind);
    g_test_add_data_func ("/answers/tiles", &(Kind){"tile", answer_tile}, test_kind);
    return g_test_run ();
}
