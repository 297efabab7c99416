#include "extract/bits/reader.h"

#include "image/bits.h"
#include "mark/bits/body.h"

#include <math.h>

double
dp_bits_margin_db (double threshold, double flip_rate)
{
    return flip_rate > 0 ? MIN (10 * log10 (threshold / flip_rate), DP_MAX_MARGIN_DB)
                         : DP_MAX_MARGIN_DB;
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
    double flip_rate;

    if (header->version > DP_MARK_VERSION)
        search->finding.format = header->version;
    if (header->version != DP_MARK_VERSION || !dp_bits_body_init (&body, header))
        return FALSE;
    g_autoptr (GBytes) host = dp_image_read_bits (search->image, NULL);
    if (!host || !dp_bits_body_fits (&body, g_bytes_get_size (host)))
        return FALSE;

    DpBitSites sites = dp_bit_sites (search->key, g_bytes_get_size (host), header->length);
    g_autofree guint8 *bits = dp_bits_body_read (&body, &sites, g_bytes_get_data (host, NULL),
                                                 search->n_threads, &flip_rate);
    GBytes *message = bits ? dp_search_open (search, bits, body.size) : NULL;
    if (!message)
        return FALSE;
    search->finding = (DpFinding){
        .message = message,
        .format = header->version,
        .layout = "bits",
        .scheme = "binary",
        .correction = flip_rate > 0 ? describe_flips (flip_rate) : NULL,
        .margin_db = dp_bits_margin_db (dp_bits_body_threshold (&body), flip_rate),
        .detail = g_memdup2 (&body, sizeof body),
    };
    return TRUE;
}

gboolean
dp_bits_search (DpSearch *search)
{
    g_autoptr (GBytes) front = dp_image_read_first_bits (search->image, DP_BITS_FRONT, NULL);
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

/* The header becomes noise, and the body gets more flips than any decoder could undo. */
DpImage *
dp_bits_erase (const DpSearch *search, GError **error)
{
    const DpBitsBody *body = search->finding.detail;
    GBytes *host = dp_image_read_bits (search->image, error);
    gsize n_bits;

    if (!host)
        return NULL;
    g_autofree guint8 *bits = g_bytes_unref_to_data (host, &n_bits);
    DpBitSites sites = dp_bit_sites (search->key, n_bits, body->header.length);
    double room = 1 - (double) body->k / (double) body->n - body->design->steps_ppm / 1e6;
    double flip_rate = dp_binary_chance (room + 0.05 + 2 / sqrt ((double) body->n));
    g_auto (DpStream) noise;

    dp_key_stream (search->key, "bits erasure", 0, &noise);
    for (gsize site = 0; site < dp_bits_body_count_sites (body); site++)
        if (dp_stream_uniform (&noise) < (site < body->header.length ? 0.5 : flip_rate))
            bits[dp_bit_site (&sites, site)] ^= 1;
    return dp_image_write_bits (search->image, bits, error);
}
