#include "embed/bits/flips.h"

#include "base/parallel.h"
#include "mark/envelope.h"

#include <string.h>

guint
dp_bits_header_length (double flip_rate)
{
    /* Up to these rates, a header of each length is lost at most once in a million times. */
    static const double limits[] = {0.045, 0.135, 0.225};
    guint length = DP_BITS_SHORTEST_HEADER;

    for (gsize i = 0; i < G_N_ELEMENTS (limits) && limits[i] < flip_rate; i++)
        length *= 2;
    return length;
}

/* Changes @host, from which the run was read as @samples, so that it reads as @point. */
static void
flip_run (const DpBitSites *sites, const DpBitRun *run, const float *samples, const float *point,
          guint8 *host)
{
    for (gsize i = 0; i < run->n; i++)
        if (point[i] != samples[i])
            host[dp_bit_site (sites, run->first + i)] ^= 1;
}

void
dp_bits_header_write (const DpBitsHeader *header, const DpBitSites *sites, guint8 *host)
{
    DpBitRun run = dp_bits_header_run (header->length);
    g_autoptr (DpBinaryQuantizer) code = dp_bits_header_code (header->length);
    g_autofree float *samples = dp_bit_run_read (sites, &run, host);
    float point[DP_BITS_LONGEST_HEADER];

    dp_bits_header_encode (header, code, point);
    flip_run (sites, &run, samples, point, host);
}

typedef struct {
    const DpBitsBody *body;
    const DpBitSites *sites;
    const DpCode *code;
    const guint8 *bits; /* k for each block */
    guint8 *host;
} Encoding;

static void
write_block (gsize block, gpointer data)
{
    const Encoding *work = data;
    DpBitRun run = dp_bits_body_run (work->body, block);
    g_autofree float *samples = dp_bit_run_read (work->sites, &run, work->host);
    g_autofree float *point = g_new (float, run.n);

    dp_code_quantize (work->code, work->bits + block * work->body->k, samples, NULL, point);
    flip_run (work->sites, &run, samples, point, work->host);
}

void
dp_bits_write (const DpBitsBody *body, const DpKey *key, GBytes *message, guint8 *host,
               gsize n_host_bits, guint n_threads)
{
    DpBitSites sites = dp_bit_sites (key, n_host_bits, body->header.length);
    g_autoptr (DpCode) code = dp_binary_code_new (body->design, body->k, body->n);
    g_autofree guint8 *envelope = dp_envelope_seal (key, message, body->size);
    g_autofree guint8 *bits = g_malloc0_n (body->n_blocks, body->k);

    memcpy (bits, envelope, 8 * body->size);
    dp_bits_header_write (&body->header, &sites, host);
    dp_parallel_for (body->n_blocks, n_threads, write_block,
                     &(Encoding){body, &sites, code, bits, host});
}
