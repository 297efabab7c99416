#include "extract/bits/reader.h"

#include "base/parallel.h"
#include "image/bits.h"
#include "mark/envelope.h"

static guint
count_flips (const float *samples, const float *point, gsize n)
{
    guint n_flips = 0;

    for (gsize i = 0; i < n; i++)
        n_flips += point[i] != samples[i];
    return n_flips;
}

gboolean
dp_bits_header_read (DpBitsHeader *header, const DpBitSites *sites, const guint8 *host)
{
    static const guint most_flips[] = {20, 65, 166, 384}; /* for each length */
    guint length = sites->header_length;
    DpBitRun run = dp_bits_header_run (length);
    g_autoptr (DpBinaryQuantizer) code = dp_bits_header_code (length);
    g_autofree float *samples = dp_bit_run_read (sites, &run, host);
    float costs[DP_BITS_LONGEST_HEADER], point[DP_BITS_LONGEST_HEADER];
    guint8 inputs[DP_BITS_HEADER_STEPS];

    for (guint i = 0; i < length; i++)
        costs[i] = 1 - 2 * samples[i];
    dp_binary_quantizer_search (code, costs, inputs);
    *header = dp_bits_header_unpack (inputs, length);
    dp_bits_header_encode (header, code, point);
    return count_flips (samples, point, length) <=
           most_flips[g_bit_storage (length / DP_BITS_SHORTEST_HEADER) - 1];
}

typedef struct {
    const DpBitsBody *body;
    const DpBitSites *sites;
    const DpCode *code;
    const guint8 *host;
    guint8 *bits;    /* k for each block */
    guint n_threads; /* for each block */
    gint n_flips, is_lost;
} Decoding;

static void
read_block (gsize block, gpointer data)
{
    Decoding *work = data;
    DpBitRun run = dp_bits_body_run (work->body, block);
    guint8 *bits = work->bits + block * work->body->k;
    /* The code's own flip rate suits the hardest case, and does no harm in an easier one. */
    DpDecodeSettings settings = {.noise_variance = (float) work->body->design->flip_rate,
                                 .n_threads = work->n_threads};

    if (g_atomic_int_get (&work->is_lost))
        return;
    g_autofree float *samples = dp_bit_run_read (work->sites, &run, work->host);
    g_autofree float *point = g_new (float, run.n);

    dp_code_decode (work->code, samples, &settings, bits, NULL);
    dp_code_quantize (work->code, bits, samples, NULL, point);
    guint n_flips = count_flips (samples, point, run.n);
    g_atomic_int_add (&work->n_flips, (gint) n_flips);
    /* Wrong bits lie as far from the samples as any host does. */
    if (n_flips > 0.9 * work->body->design->weight * (double) run.n)
        g_atomic_int_set (&work->is_lost, TRUE);
}

/* Gives the first @count host bits, or NULL. A salvaged file may have none, which is no failure. */
static GBytes *
read_host (DpSearch *search, gsize count)
{
    const DpImage *image = dp_planes_image (search->planes);
    GError *error = NULL;
    GBytes *host = dp_image_read_first_bits (image, count, &error);

    if (dp_image_get_warning (image) && g_error_matches (error, DP_ERROR, DP_ERROR_CORRUPT))
        g_clear_error (&error);
    dp_search_fail (search, error);
    return host;
}

static char *
describe_flips (double flip_rate)
{
    char percent[G_ASCII_DTOSTR_BUF_SIZE];

    g_ascii_formatd (percent, sizeof percent, "%.2g", 100 * flip_rate);
    return g_strdup_printf ("%s%% of the bits flipped", percent);
}

static gboolean
read_mark (DpSearch *search, const DpBitsHeader *header)
{
    DpBitsBody body;

    if (header->version > DP_NEWEST_VERSION)
        search->finding.version = header->version;
    if (header->version != DP_MARK_VERSION || !dp_bits_body_init (&body, header))
        return FALSE;
    g_autoptr (GBytes) host = read_host (search, G_MAXSIZE);
    if (!host || !dp_bits_body_fits (&body, g_bytes_get_size (host)))
        return FALSE;

    DpBitSites sites = dp_bit_sites (search->key, g_bytes_get_size (host), header->length);
    g_autoptr (DpCode) code = dp_binary_code_new (body.design, body.k, body.n);
    g_autofree guint8 *bits = g_malloc0_n (body.n_blocks, body.k);
    Decoding work = {&body, &sites,
                     code,  g_bytes_get_data (host, NULL),
                     bits,  .n_threads = body.n_blocks > 1 ? 1 : search->n_threads};
    dp_parallel_for (body.n_blocks, search->n_threads, read_block, &work);
    double flip_rate = work.n_flips / (double) (body.n_blocks * body.n);
    GBytes *message = work.is_lost ? NULL : dp_search_open (search, bits, body.size);
    if (!message)
        return FALSE;
    search->finding = (DpFinding){
        .message = message,
        .version = header->version,
        .layout_name = "bits",
        .scheme = "binary",
        .correction = flip_rate > 0 ? describe_flips (flip_rate) : NULL,
        .margin_db = dp_margin_db (dp_bits_body_threshold (&body), flip_rate),
        .location = g_memdup2 (&body, sizeof body),
    };
    return TRUE;
}

gboolean
dp_bits_search (DpSearch *search)
{
    g_autoptr (GBytes) front = read_host (search, DP_BITS_FRONT);
    gsize n_bits = 0;
    const guint8 *bits = front ? g_bytes_get_data (front, &n_bits) : NULL;

    for (guint length = DP_BITS_SHORTEST_HEADER; length <= MIN (DP_BITS_LONGEST_HEADER, n_bits);
         length *= 2) {
        DpBitSites sites = dp_bit_sites (search->key, n_bits, length);
        DpBitsHeader header;

        if (dp_bits_header_read (&header, &sites, bits) && read_mark (search, &header))
            return TRUE;
    }
    return FALSE;
}
