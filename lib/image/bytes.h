/* Numbers of up to four bytes, as files store them. */
#pragma once

#include <glib.h>

static inline guint32
dp_read_big_endian (const guint8 *bytes, int n_bytes)
{
    guint32 value = 0;
    for (int i = 0; i < n_bytes; i++)
        value = value << 8 | bytes[i];
    return value;
}

static inline guint32
dp_read_little_endian (const guint8 *bytes, int n_bytes)
{
    guint32 value = 0;
    for (int i = n_bytes - 1; i >= 0; i--)
        value = value << 8 | bytes[i];
    return value;
}

static inline void
dp_write_big_endian (guint8 *bytes, int n_bytes, guint32 value)
{
    for (int i = n_bytes - 1; i >= 0; i--, value >>= 8)
        bytes[i] = (guint8) value;
}

static inline void
dp_write_little_endian (guint8 *bytes, int n_bytes, guint32 value)
{
    for (int i = 0; i < n_bytes; i++, value >>= 8)
        bytes[i] = (guint8) value;
}
