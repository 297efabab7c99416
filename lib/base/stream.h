/* Keyed streams of random numbers: ChaCha20, one stream per purpose.
 *
 * Graphs, permutations and dither are part of the format, so all but dp_stream_gaussian use
 * integer arithmetic alone and give the same values on every machine. */
#pragma once

#include <glib.h>

#define DP_SEED_BYTES 32
#define DP_STREAM_WORDS 256

typedef struct {
    guint8 key[DP_SEED_BYTES];
    guint64 block;
    guint used;
    guint32 words[DP_STREAM_WORDS];
} DpStream;

/* The stream's key is BLAKE2b-256, keyed with @seed, of @purpose, a zero byte and @index as 8
 * little-endian bytes. Its words are ChaCha20's output under a zero nonce, little-endian. */
void dp_stream_init (DpStream *stream, const guint8 seed[DP_SEED_BYTES], const char *purpose,
                     guint64 index);
/* Starts a stream whose seed is no secret: it is @number as 8 little-endian bytes, then zeros. */
void dp_stream_init_public (DpStream *stream, guint64 number, const char *purpose, guint64 index);
/* Wipes a stream that came from a key. */
void dp_stream_clear (DpStream *stream);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpStream, dp_stream_clear)

void dp_stream_refill (DpStream *stream);

static inline guint32
dp_stream_word (DpStream *stream)
{
    if (stream->used == DP_STREAM_WORDS)
        dp_stream_refill (stream);
    return GUINT32_FROM_LE (stream->words[stream->used++]);
}

/* Returns a number below @bound: the high half of the next word times @bound. */
static inline guint32
dp_stream_below (DpStream *stream, guint32 bound)
{
    return (guint32) (((guint64) dp_stream_word (stream) * bound) >> 32);
}

/* Returns a number in [0, 1) from the next word's high 24 bits, which a float holds exactly. */
static inline float
dp_stream_uniform (DpStream *stream)
{
    return (float) (dp_stream_word (stream) >> 8) * 0x1p-24F;
}

/* Returns @n bits, one to a byte: the lowest of each word. Free them with g_free. */
guint8 *dp_stream_bits (DpStream *stream, gsize n);

/* Fisher-Yates: for i from n - 1 down to 1, swaps item i with item below (i + 1). */
void dp_stream_shuffle (DpStream *stream, guint32 *items, gsize n);

/* Fills @values from the standard normal law. It uses libm: for noise, never for the format. */
void dp_stream_gaussian (DpStream *stream, float *values, gsize n);
