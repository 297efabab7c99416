/* A synthetic-IV construction, since a short message cannot afford both a nonce and a tag:
 *
 *   padded   = message, 0x80, zeros
 *   tag      = the first 7 bytes of keyed BLAKE2b-256 (padded)
 *   envelope = tag, padded xor ChaCha20 under the nonce (tag, 0)
 *
 * Equal messages give equal envelopes. Two different ones share a key stream only if their tags
 * collide, which takes some 2^28 messages of one size under one key. */
#include "mark/envelope.h"

#include "mark/key.h"

#include <sodium.h>
#include <string.h>

#define TAG_BYTES (DP_ENVELOPE_OVERHEAD - 1)

static void
make_tag (const DpKey *key, const guint8 *padded, gsize size, guint8 tag[TAG_BYTES])
{
    g_auto (DpStream) stream;
    guint8 hash[crypto_generichash_BYTES];
    dp_key_stream (key, "envelope tag", size, &stream);
    crypto_generichash (hash, sizeof hash, padded, size - TAG_BYTES, stream.key, sizeof stream.key);
    memcpy (tag, hash, TAG_BYTES);
}

static void
apply_cipher (const DpKey *key, guint8 *envelope, gsize size)
{
    g_auto (DpStream) stream;
    guint8 nonce[crypto_stream_chacha20_NONCEBYTES] = {0};
    memcpy (nonce, envelope, TAG_BYTES);
    dp_key_stream (key, "envelope cipher", size, &stream);
    crypto_stream_chacha20_xor (envelope + TAG_BYTES, envelope + TAG_BYTES, size - TAG_BYTES, nonce,
                                stream.key);
}

guint8 *
dp_envelope_seal (const DpKey *key, GBytes *message, gsize size)
{
    gsize length;
    const guint8 *data = g_bytes_get_data (message, &length);
    g_assert (length + DP_ENVELOPE_OVERHEAD <= size);

    g_autofree guint8 *envelope = g_malloc0 (size);
    if (length)
        memcpy (envelope + TAG_BYTES, data, length);
    envelope[TAG_BYTES + length] = 0x80;
    make_tag (key, envelope + TAG_BYTES, size, envelope);
    apply_cipher (key, envelope, size);

    guint8 *bits = g_malloc_n (size, 8);
    for (gsize i = 0; i < 8 * size; i++)
        bits[i] = envelope[i / 8] >> (7 - i % 8) & 1;
    return bits;
}

GBytes *
dp_envelope_open (const DpKey *key, const guint8 *bits, gsize size)
{
    if (size < DP_ENVELOPE_OVERHEAD)
        return NULL;
    g_autofree guint8 *envelope = g_malloc0 (size);
    for (gsize i = 0; i < 8 * size; i++)
        envelope[i / 8] |= (bits[i] & 1) << (7 - i % 8);
    apply_cipher (key, envelope, size);

    guint8 tag[TAG_BYTES], *padded = envelope + TAG_BYTES;
    gsize length = size - TAG_BYTES - 1;
    make_tag (key, padded, size, tag);
    while (length > 0 && padded[length] == 0)
        length--;
    gboolean authentic = sodium_memcmp (tag, envelope, TAG_BYTES) == 0 && padded[length] == 0x80;
    GBytes *message = authentic ? g_bytes_new (padded, length) : NULL;
    sodium_memzero (envelope, size);
    return message;
}

gsize
dp_size_of_class (guint size_class)
{
    return size_class < 32 ? size_class : (gsize) (32 + size_class % 32) << (size_class / 32 - 1);
}

guint
dp_class_of_size (gsize size)
{
    guint size_class = 0;
    while (size_class < 1U << DP_SIZE_CLASS_BITS && dp_size_of_class (size_class) < size)
        size_class++;
    return size_class;
}
