/* The layout "bits": a binary code on the lowest bits of pixels, or on a JPEG's parities. */
#include "extract/bits/reader.h"
#include "image/bits.h"
#include "mark/bits/body.h"
#include "mark/envelope.h"

#include <math.h>

/* The cost of a change is measured with so many of them. */
#define TRIAL_FLIP_RATE 0.25

typedef struct {
    const DpJob *job;
    GBytes *host;
    double flip_rate; /* of the worst chain */
    double mse_per_change;

    /* The last call's message, or NULL, and the margin that it asked for. */
    GBytes *message;
    double margin_db;
    /* Thresholds: of that message's last mark, and of the last one that fell short. */
    double tried, too_weak;
} Writer;

typedef struct {
    DpBitsBody body;
    double threshold;
    double n_changes, margin_db; /* to be expected */
} Plan;

static void
writer_free (gpointer data)
{
    Writer *writer = data;

    g_bytes_unref (writer->host);
    g_clear_pointer (&writer->message, g_bytes_unref);
    g_free (writer);
}

static gpointer
writer_new (const DpJob *job, GError **error)
{
    double flip_rate = 0;
    guint harm = 0;
    DpStream stream;

    for (guint i = 0; i < job->chains->len; i++) {
        harm |= dp_chain_harm (job->chains->pdata[i]);
        flip_rate = MAX (flip_rate, dp_chain_flip_rate (job->chains->pdata[i]));
    }
    if (!g_str_equal (job->scheme, "binary") && !(g_str_equal (job->scheme, "auto") && harm))
        return NULL;

    dp_stream_init_public (&stream, 0, "bits trial", 0);
    g_autoptr (DpImage) trial = dp_image_flip_bits (job->canvas, TRIAL_FLIP_RATE, &stream, error);
    GBytes *host = trial ? dp_image_read_bits (job->canvas, error) : NULL;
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
            dp_plane_mse (job->luma, luma) / (TRIAL_FLIP_RATE * (double) MAX (n_bits, 1)),
    };
    return writer;
}

/* FALSE if there is no such mark, or the picture or the budget cannot hold it. */
static gboolean
make_plan (const Writer *writer, guint code, guint size_class, const DpBudget *budget, Plan *plan)
{
    DpBitsBody *body = &plan->body;

    if (!dp_bits_body_init (body, &(DpBitsHeader){DP_MARK_VERSION, code, size_class, 0}))
        return FALSE;
    plan->threshold = dp_bits_body_threshold (body);
    plan->margin_db = dp_bits_margin_db (plan->threshold, writer->flip_rate);
    plan->n_changes = body->design->weight * (double) dp_bits_body_count_sites (body);
    body->header.length = dp_bits_header_length (plan->threshold);
    plan->n_changes += body->header.length / 2.0;
    return dp_bits_body_fits (body, g_bytes_get_size (writer->host)) &&
           plan->n_changes * writer->mse_per_change <= budget->mse;
}

static gsize
estimate_capacity (gpointer writer, const DpBudget *budget)
{
    gsize size = DP_ENVELOPE_OVERHEAD;

    for (guint code = 0; dp_binary_family_design (code); code++) {
        guint size_class = 1U << DP_SIZE_CLASS_BITS;
        Plan plan;

        while (--size_class && !make_plan (writer, code, size_class, budget, &plan))
            continue;
        if (size_class && plan.margin_db >= budget->margin_db)
            size = MAX (size, plan.body.size);
    }
    return size - DP_ENVELOPE_OVERHEAD;
}

/* Of two plans that keep the margin, the one that changes less; otherwise the tougher. */
static gboolean
is_better (const Plan *plan, const Plan *best, const DpBudget *budget)
{
    if (!budget->spend && MIN (plan->margin_db, best->margin_db) >= budget->margin_db)
        return plan->n_changes < best->n_changes;
    return plan->threshold > best->threshold;
}

static gboolean
choose_plan (const Writer *writer, gsize n_bytes, const DpBudget *budget, Plan *best)
{
    guint size_class =
        dp_class_of_size (MAX (n_bytes + DP_ENVELOPE_OVERHEAD, DP_BITS_LEAST_ENVELOPE));
    gboolean found = FALSE;

    for (guint code = 0; dp_binary_family_design (code); code++) {
        Plan plan;
        if (make_plan (writer, code, size_class, budget, &plan) &&
            plan.threshold > writer->too_weak && plan.margin_db > 0 &&
            (!found || is_better (&plan, best, budget))) {
            *best = plan;
            found = TRUE;
        }
    }
    return found;
}

/* A call for more margin on the same message says that the last mark fell short. */
static void
remember (Writer *writer, GBytes *message, const DpBudget *budget)
{
    if (!writer->message || !g_bytes_equal (writer->message, message)) {
        g_clear_pointer (&writer->message, g_bytes_unref);
        writer->message = g_bytes_ref (message);
        writer->tried = writer->too_weak = 0;
    } else if (budget->margin_db > writer->margin_db) {
        writer->too_weak = writer->tried;
    }
    writer->margin_db = budget->margin_db;
}

static DpImage *
write_mark (gpointer data, GBytes *message, const DpBudget *budget, GError **error)
{
    Writer *writer = data;
    const DpJob *job = writer->job;
    Plan plan = {0};

    remember (writer, message, budget);
    /* The same plan gives the same picture, which is not worth proving twice. */
    if (!choose_plan (writer, g_bytes_get_size (message), budget, &plan) ||
        plan.threshold == writer->tried)
        return NULL;
    writer->tried = plan.threshold;
    g_debug ("binary code %u: %zu blocks of %zu bits in %zu", plan.body.header.code,
             plan.body.n_blocks, plan.body.k, plan.body.n);

    g_autofree guint8 *envelope = dp_envelope_seal (job->key, message, plan.body.size);
    g_autofree guint8 *bits =
        g_memdup2 (g_bytes_get_data (writer->host, NULL), g_bytes_get_size (writer->host));
    DpBitSites sites =
        dp_bit_sites (job->key, g_bytes_get_size (writer->host), plan.body.header.length);
    dp_bits_header_write (&plan.body.header, &sites, bits);
    dp_bits_body_write (&plan.body, &sites, envelope, bits, job->n_threads);
    return dp_image_write_bits (job->canvas, bits, error);
}

const DpLayout dp_bits_layout = {
    .survives = DP_HARM_BITS,
    .writer_new = writer_new,
    .writer_free = writer_free,
    .estimate_capacity = estimate_capacity,
    .write = write_mark,
    .search = dp_bits_search,
    .erase = dp_bits_erase,
};
