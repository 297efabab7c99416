/* The layout "bits": a binary code on the lowest bits of pixels, or on a JPEG's parities. */
#include "embed/writer.h"
#include "embed/bits/flips.h"
#include "image/bits.h"
#include "mark/envelope.h"

/* The cost of one flip is measured by flipping this share of the bits. */
#define TRIAL_FLIP_RATE 0.25

typedef struct {
    DpBitsBody body;
    double threshold;
    DpForecast forecast;
} Plan;

typedef struct {
    const DpJob *job;
    GBytes *host;
    double flip_rate; /* of the worst chain */
    double mse_per_change;
    GBytes *message; /* borrowed for one attempt */
    Plan plan;
} Writer;

static void
writer_free (gpointer data)
{
    Writer *writer = data;

    g_bytes_unref (writer->host);
    g_free (writer);
}

static gpointer
writer_new (const DpJob *job, GError **error)
{
    double flip_rate = 0;
    guint harm = dp_chains_harm (job->chains);
    DpStream stream;

    for (guint i = 0; i < job->chains->len; i++)
        flip_rate = MAX (flip_rate, dp_chain_flip_rate (job->chains->pdata[i]));
    if (!g_str_equal (job->scheme, "binary") && !(g_str_equal (job->scheme, "auto") && harm))
        return NULL;

    dp_stream_init_public (&stream, 0, "bits trial", 0);
    g_autoptr (DpImage) trial =
        dp_image_flip_bits (job->canvas->image, TRIAL_FLIP_RATE, &stream, error);
    GBytes *host = trial ? dp_image_read_bits (job->canvas->image, error) : NULL;
    if (!host)
        return NULL;

    g_autoptr (DpPlane) luma = dp_image_luma (trial);
    gsize n_bits = g_bytes_get_size (host);
    Writer *writer = g_new (Writer, 1);
    *writer = (Writer){
        .job = job,
        .host = host,
        .flip_rate = flip_rate,
        .mse_per_change =
            dp_plane_mse (dp_job_luma (job), luma) / (TRIAL_FLIP_RATE * (double) MAX (n_bits, 1)),
    };
    return writer;
}

/* Returns FALSE if there is no such mark, or the picture or the budget cannot hold it. */
static gboolean
make_plan (const Writer *writer, guint code, guint size_class, const DpBudget *budget, Plan *plan)
{
    DpBitsBody *body = &plan->body;

    if (!dp_bits_body_init (body, &(DpBitsHeader){DP_MARK_VERSION, code, size_class, 0}))
        return FALSE;
    double n_changes = body->design->weight * (double) dp_bits_body_count_sites (body);
    plan->threshold = dp_bits_body_threshold (body);
    body->header.length = dp_bits_header_length (plan->threshold);
    plan->forecast.mse = (n_changes + body->header.length / 2.0) * writer->mse_per_change;
    plan->forecast.margin_db = dp_margin_db (plan->threshold, writer->flip_rate);
    return dp_bits_body_fits (body, g_bytes_get_size (writer->host)) &&
           plan->forecast.mse <= budget->mse;
}

static gsize
estimate_capacity (gpointer writer, const DpBudget *budget, G_GNUC_UNUSED gsize known, gsize limit)
{
    gsize size = DP_ENVELOPE_OVERHEAD;

    for (guint code = 0; dp_binary_family_design (code); code++) {
        guint size_class = dp_class_of_size (limit + DP_ENVELOPE_OVERHEAD + 1);
        Plan plan;

        while (--size_class && !make_plan (writer, code, size_class, budget, &plan))
            continue;
        if (size_class && plan.forecast.margin_db >= budget->margin_db)
            size = MAX (size, plan.body.size);
    }
    return size - DP_ENVELOPE_OVERHEAD;
}

/* Of two plans that keep the margin, the one that changes less is better; otherwise the tougher. */
static gboolean
is_better (const Plan *plan, const Plan *best, const DpBudget *budget)
{
    if (!budget->spend &&
        MIN (plan->forecast.margin_db, best->forecast.margin_db) >= budget->margin_db)
        return plan->forecast.mse < best->forecast.mse;
    return plan->threshold > best->threshold;
}

static gboolean
plan_mark (gpointer data, GBytes *message, const DpBudget *budget, DpForecast *forecast)
{
    Writer *writer = data;
    guint size_class = dp_class_of_size (
        MAX (g_bytes_get_size (message) + DP_ENVELOPE_OVERHEAD, DP_BITS_LEAST_ENVELOPE));

    writer->message = NULL;
    for (guint code = 0; dp_binary_family_design (code); code++) {
        Plan plan;
        if (make_plan (writer, code, size_class, budget, &plan) &&
            (!budget->least_mse || plan.forecast.mse > budget->least_mse) &&
            plan.forecast.margin_db > 0 &&
            (!writer->message || is_better (&plan, &writer->plan, budget))) {
            writer->plan = plan;
            writer->message = message;
            *forecast = plan.forecast;
        }
    }
    return writer->message != NULL;
}

/* A bit has no strength to choose, so the plan is the only draft. */
static double
draft (gpointer writer, G_GNUC_UNUSED double gain)
{
    return ((const Writer *) writer)->plan.forecast.mse;
}

static DpImage *
paint (gpointer data, GError **error)
{
    const Writer *writer = data;
    const DpBitsBody *body = &writer->plan.body;
    gsize n_bits = g_bytes_get_size (writer->host);
    g_autofree guint8 *bits = g_memdup2 (g_bytes_get_data (writer->host, NULL), n_bits);

    g_debug ("binary code %u: %zu blocks of %zu bits in %zu", body->header.code, body->n_blocks,
             body->k, body->n);
    dp_bits_write (body, writer->job->key, writer->message, bits, n_bits, writer->job->n_threads);
    return dp_image_write_bits (writer->job->canvas->image, bits, error);
}

/* The header becomes noise, and the body gets more flips than any decoder could undo. */
static DpImage *
erase (const DpSearch *search, GError **error)
{
    const DpBitsBody *body = search->finding.location;
    GBytes *host = dp_image_read_bits (dp_planes_image (search->planes), error);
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
    return dp_image_write_bits (dp_planes_image (search->planes), bits, error);
}

const DpWriter dp_bits_writer = {
    .survives = DP_HARM_BITS,
    .most_bytes = DP_MAX_MESSAGE_BYTES,
    .new = writer_new,
    .free = writer_free,
    .estimate_capacity = estimate_capacity,
    .plan = plan_mark,
    .draft = draft,
    .paint = paint,
    .erase = erase,
};
