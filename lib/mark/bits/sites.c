#include "mark/bits/sites.h"

static DpShuffle
make_shuffle (const DpKey *key, const char *purpose, guint32 n)
{
    guint n_bits = g_bit_storage (MAX (n, 4) - 1);
    DpShuffle shuffle = {n, n_bits / 2, n_bits - n_bits / 2, {0}};
    g_auto (DpStream) stream;

    dp_key_stream (key, purpose, n, &stream);
    for (int round = 0; round < DP_SHUFFLE_ROUNDS; round++)
        shuffle.round_keys[round] = dp_stream_word (&stream);
    return shuffle;
}

static inline guint32
scramble (guint32 value, guint32 round_key, guint n_bits)
{
    value = (value + round_key) * 0x9E3779B1U;
    return (value ^ value >> 15) * 0x85EBCA6BU >> (32 - n_bits);
}

/* A Feistel network permutes the numbers below a power of two, and is applied again to those that
 * land outside. It only has to scatter: secrecy is the dither's and the envelope's. */
static guint32
apply_shuffle (const DpShuffle *shuffle, guint32 number)
{
    guint32 high = number >> shuffle->low_bits, low = number - (high << shuffle->low_bits);

    do {
        for (int round = 0; round < DP_SHUFFLE_ROUNDS; round += 2) {
            high ^= scramble (low, shuffle->round_keys[round], shuffle->high_bits);
            low ^= scramble (high, shuffle->round_keys[round + 1], shuffle->low_bits);
        }
        number = high << shuffle->low_bits | low;
    } while (number >= shuffle->n);
    return number;
}

DpBitSites
dp_bit_sites (const DpKey *key, gsize n_host_bits, guint header_length)
{
    guint32 n = dp_bit_sites_count (n_host_bits);

    g_assert (header_length <= n);
    return (DpBitSites){key, header_length,
                        make_shuffle (key, "bits front", MIN (n, DP_BITS_FRONT)),
                        make_shuffle (key, "bits order", n - header_length)};
}

guint32
dp_bit_site (const DpBitSites *sites, guint32 site)
{
    if (site >= sites->header_length)
        site = sites->header_length + apply_shuffle (&sites->body, site - sites->header_length);
    return site < sites->front.n ? apply_shuffle (&sites->front, site) : site;
}

float *
dp_bit_run_read (const DpBitSites *sites, const DpBitRun *run, const guint8 *host)
{
    float *samples = g_new (float, run->n);
    g_auto (DpStream) dither;

    dp_key_stream (sites->key, run->purpose, run->index, &dither);
    for (gsize i = 0; i < run->n; i++)
        samples[i] =
            (float) (host[dp_bit_site (sites, run->first + i)] ^ (dp_stream_word (&dither) & 1));
    return samples;
}
