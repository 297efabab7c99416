#include "kit/hex.h"

#include <sodium.h>
#include <string.h>

char *
hex_encode (GBytes *bytes)
{
    gsize size;
    const guint8 *data = g_bytes_get_data (bytes, &size);
    return sodium_bin2hex (g_malloc (2 * size + 1), 2 * size + 1, data, size);
}

GBytes *
hex_decode (const char *text)
{
    gsize length = strlen (text), size;
    g_autofree guint8 *data = g_malloc (length / 2 + 1);
    if (sodium_hex2bin (data, length / 2 + 1, text, length, " :\n", &size, NULL) != 0)
        return NULL;
    return g_bytes_new_take (g_steal_pointer (&data), size);
}
