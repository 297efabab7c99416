#include "mark/bits/body.h"

#include "base/parallel.h"
#include "mark/envelope.h"

#include <string.h>

/* Longer blocks gain little, and no longer fit a cache. */
#define MOST_BLOCK_BITS 65536

gboolean
dp_bits_body_init (DpBitsBody *body, const DpBitsHeader *header)
{
    *body = (DpBitsBody){
        .header = *header,
        .design = dp_binary_family_design (header->code),
        .size = dp_size_of_class (header->size_class),
    };
    if (!body->design || body->size < DP_BITS_LEAST_ENVELOPE)
        return FALSE;
    body->n_blocks = (8 * body->size - 1) / MOST_BLOCK_BITS + 1;
    body->k = (8 * body->size - 1) / body->n_blocks + 1;
    body->n = dp_binary_family_length (header->code, body->k);
    return TRUE;
}

gsize
dp_bits_body_count_sites (const DpBitsBody *body)
{
    return body->header.length + body->n_blocks * body->n;
}

gboolean
dp_bits_body_fits (const DpBitsBody *body, gsize n_host_bits)
{
    return dp_bits_body_count_sites (body) <= dp_bit_sites_count (n_host_bits);
}

double
dp_bits_body_threshold (const DpBitsBody *body)
{
    return dp_binary_family_threshold (body->header.code, body->k);
}

typedef struct {
    const DpBitsBody *body;
    const DpBitSites *sites;
    const DpCode *code;
    guint8 *bits; /* k for each block */
    const guint8 *host;
    guint8 *marked;  /* the host, when writing */
    guint n_threads; /* for each block */
    gint n_flips, is_lost;
} Work;

static DpBitRun
run_of (const DpBitsBody *body, gsize block)
{
    return (DpBitRun){body->header.length + block * body->n, body->n, "bits body", block};
}

static void
write_block (gsize block, gpointer data)
{
    const Work *work = data;
    DpBitRun run = run_of (work->body, block);
    g_autofree float *samples = dp_bit_run_read (work->sites, &run, work->marked);
    g_autofree float *point = g_new (float, run.n);

    dp_code_quantize (work->code, work->bits + block * work->body->k, samples, NULL, point);
    dp_bit_run_write (work->sites, &run, samples, point, work->marked);
}

void
dp_bits_body_write (const DpBitsBody *body, const DpBitSites *sites, const guint8 *envelope,
                    guint8 *host, guint n_threads)
{
    g_autoptr (DpCode) code = dp_binary_code_new (body->design, body->k, body->n);
    g_autofree guint8 *bits = g_malloc0_n (body->n_blocks, body->k);
    Work work = {.body = body, .sites = sites, .code = code, .bits = bits, .marked = host};

    memcpy (bits, envelope, 8 * body->size);
    dp_parallel_for (body->n_blocks, n_threads, write_block, &work);
}

static void
read_block (gsize block, gpointer data)
{
    Work *work = data;
    DpBitRun run = run_of (work->body, block);
    guint8 *bits = work->bits + block * work->body->k;
    /* The code's own flip rate suits the hardest case, and does no harm in an easier one. */
    DpDecodeSettings settings = {.noise_variance = (float) work->body->design->flip_rate,
                                 .n_threads = work->n_threads};

    if (g_atomic_int_get (&work->is_lost))
        return;
    g_autofree float *samples = dp_bit_run_read (work->sites, &run, work->host);
    g_autofree float *point = g_new (float, run.n);
    gint n_flips = 0;

    dp_code_decode (work->code, samples, &settings, bits, NULL);
    dp_code_quantize (work->code, bits, samples, NULL, point);
    for (gsize i = 0; i < run.n; i++)
        n_flips += point[i] != samples[i];
    g_atomic_int_add (&work->n_flips, n_flips);
    /* Wrong bits lie as far from the samples as any host does. */
    if (n_flips > 0.9 * work->body->design->weight * (double) run.n)
        g_atomic_int_set (&work->is_lost, TRUE);
}

guint8 *
dp_bits_body_read (const DpBitsBody *body, const DpBitSites *sites, const guint8 *host,
                   guint n_threads, double *flip_rate)
{
    g_autoptr (DpCode) code = dp_binary_code_new (body->design, body->k, body->n);
    g_autofree guint8 *bits = g_malloc0_n (body->n_blocks, body->k);
    Work work = {.body = body, .sites = sites, .code = code, .bits = bits, .host = host};

    work.n_threads = body->n_blocks > 1 ? 1 : n_threads;
    dp_parallel_for (body->n_blocks, n_threads, read_block, &work);
    *flip_rate = work.n_flips / (double) (body->n_blocks * body->n);
    return work.is_lost ? NULL : g_steal_pointer (&bits);
}
