#include "base/stream.h"

#include <math.h>
#include <sodium.h>
#include <string.h>

#define CHACHA_BLOCK_BYTES 64

void
dp_stream_init (DpStream *stream, const guint8 seed[DP_SEED_BYTES], const char *purpose,
                guint64 index)
{
    crypto_generichash_state hash;
    guint64 index_le = GUINT64_TO_LE (index);

    if (sodium_init () < 0)
        g_error ("libsodium failed to start");
    crypto_generichash_init (&hash, seed, DP_SEED_BYTES, sizeof stream->key);
    crypto_generichash_update (&hash, (const guint8 *) purpose, strlen (purpose) + 1);
    crypto_generichash_update (&hash, (const guint8 *) &index_le, sizeof index_le);
    crypto_generichash_final (&hash, stream->key, sizeof stream->key);
    sodium_memzero (&hash, sizeof hash);
    stream->block = 0;
    stream->used = DP_STREAM_WORDS;
}

void
dp_stream_init_public (DpStream *stream, guint64 number, const char *purpose, guint64 index)
{
    guint8 seed[DP_SEED_BYTES] = {0};
    guint64 number_le = GUINT64_TO_LE (number);

    memcpy (seed, &number_le, sizeof number_le);
    dp_stream_init (stream, seed, purpose, index);
}

void
dp_stream_clear (DpStream *stream)
{
    sodium_memzero (stream, sizeof *stream);
}

void
dp_stream_refill (DpStream *stream)
{
    static const guint8 nonce[crypto_stream_chacha20_NONCEBYTES];
    guint8 *bytes = (guint8 *) stream->words;

    memset (bytes, 0, sizeof stream->words);
    crypto_stream_chacha20_xor_ic (bytes, bytes, sizeof stream->words, nonce, stream->block,
                                   stream->key);
    stream->block += sizeof stream->words / CHACHA_BLOCK_BYTES;
    stream->used = 0;
}

guint8 *
dp_stream_bits (DpStream *stream, gsize n)
{
    guint8 *bits = g_malloc (n);
    for (gsize i = 0; i < n; i++)
        bits[i] = dp_stream_word (stream) & 1;
    return bits;
}

void
dp_stream_shuffle (DpStream *stream, guint32 *items, gsize n)
{
    for (gsize count = n; count > 1; count--) {
        guint32 other = dp_stream_below (stream, (guint32) count);
        guint32 item = items[count - 1];
        items[count - 1] = items[other];
        items[other] = item;
    }
}

void
dp_stream_gaussian (DpStream *stream, float *values, gsize n)
{
    for (gsize i = 0; i < n; i += 2) {
        float radius = sqrtf (-2 * logf (((float) dp_stream_word (stream) + 0.5F) * 0x1p-32F));
        float angle = 2 * (float) G_PI * dp_stream_uniform (stream);
        values[i] = radius * cosf (angle);
        if (i + 1 < n)
            values[i + 1] = radius * sinf (angle);
    }
}
