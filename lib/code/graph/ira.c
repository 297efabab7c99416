/* The schedule is layered. Each variable keeps the sum of its incoming LLRs, and each edge the last
 * LLR that its check sent. A layer is every n_layers-th span: its spans run at once from the same
 * sums, and their changes are added in order, so threads cannot alter the result. The calling
 * thread adds them between its own spans, to a copy of the sums, so that no other waits for it. */
#include "code/graph/ira.h"

#include "base/parallel.h"
#include "dsp/kernels.h"

#include <math.h>

#define MAX_LAYERS 8
#define MIN_CHECKS_FOR_THREADS 40000
/* A variable whose LLR is beyond this counts as known. */
#define SURE_LLR 9.0F
/* A pilot's LLR is so large that no message changes it. */
#define PILOT_LLR 1e30F
/* Progress is a gain of this share in the sum of the LLRs' magnitudes. */
#define LEAST_PROGRESS 0.004
/* Damping fades as the root mean square of a span's soft bits rises to this. */
#define UNDAMPED_SOFT 0.4
/* A codeword with a close rival leaves a few variables unsure for ever. It has settled when they
 * are this rare, and no decision has changed for so many iterations. */
#define STEADY_CONFIDENCE 0.97
#define STEADY_ITERATIONS 3

typedef struct {
    const DpGraph *graph;
    DpDetector *detector;
    gsize span, n_spans, n_layers, layer;
    double damping;
    GThread *caller;
    gint *waiting;            /* by span: whether its changes are ready to be added */
    gsize next_to_add;        /* a span */
    float *sums, *next_sums;  /* by variable, and then for pilots of 0 and of 1 */
    float *messages, *work;   /* by edge */
    float *prior, *extrinsic; /* by check */
} Decoder;

/* A check with one edge only passes messages on. Most checks of a good design have one edge. */
static gboolean
has_single_edges (const DpGraph *graph, gsize first, gsize end)
{
    return graph->first_edge[end] - graph->first_edge[first] == end - first;
}

/* Leaves in prior the product of the soft bits that each check gets, and in work its factors. */
static void
send_to_checks (const Decoder *self, gsize first, gsize end)
{
    const guint32 *first_edge = self->graph->first_edge, *variable = self->graph->variable;
    float *work = self->work;
    gsize edge = first_edge[first], end_edge = first_edge[end];

    for (gsize e = edge; e < end_edge; e++)
        work[e] = self->sums[variable[e]] - self->messages[e];
    if (has_single_edges (self->graph, first, end)) {
        dp_kernels ()->soft_from_llr (work + edge, self->prior + first, end - first);
        return;
    }
    dp_kernels ()->soft_from_llr (work + edge, work + edge, end_edge - edge);
    for (gsize check = first; check < end; check++) {
        float product = work[edge++];
        for (; edge < first_edge[check + 1]; edge++)
            product *= work[edge];
        self->prior[check] = product;
    }
}

/* Leaves in work the LLR that each check sends back. */
static void
send_to_variables (const Decoder *self, gsize first, gsize end)
{
    const guint32 *first_edge = self->graph->first_edge;
    gsize edge = first_edge[first];
    float products[1024];

    if (has_single_edges (self->graph, first, end)) {
        dp_kernels ()->llr_from_soft (self->extrinsic + first, self->work + edge, end - first);
        return;
    }
    for (gsize check = first; edge < first_edge[end];) {
        gsize count = MIN (G_N_ELEMENTS (products), first_edge[end] - edge);
        for (gsize i = 0; i < count; i++) {
            if (edge + i == first_edge[check + 1])
                check++;
            products[i] = self->prior[check] * self->extrinsic[check];
        }
        dp_kernels ()->llr_from_quotient (products, self->work + edge, self->work + edge, count);
        edge += count;
    }
}

static void
damp (float *soft, gsize n, double damping)
{
    double squares = 0;

    for (gsize i = 0; i < n; i++)
        squares += soft[i] * soft[i];
    float factor = (float) (1 - damping * (1 - sqrt (squares / (double) n) / UNDAMPED_SOFT));
    if (factor >= 1)
        return;
    dp_kernels ()->llr_from_soft (soft, soft, n);
    for (gsize i = 0; i < n; i++)
        soft[i] *= factor;
    dp_kernels ()->soft_from_llr (soft, soft, n);
}

/* Keeps the new messages, and leaves in work how they differ from the old. */
static void
renew_messages (float *restrict messages, float *restrict work, gsize first, gsize end)
{
#pragma omp simd
    for (gsize e = first; e < end; e++) {
        float message = work[e];
        work[e] = message - messages[e];
        messages[e] = message;
    }
}

static void
add_changes (Decoder *self)
{
    const DpGraph *graph = self->graph;
    gsize span = self->next_to_add;

    for (; span < self->n_spans &&
           g_atomic_int_compare_and_exchange (&self->waiting[span], TRUE, FALSE);
         span += self->n_layers) {
        gsize end = graph->first_edge[MIN ((span + 1) * self->span, graph->n)];
        for (gsize e = graph->first_edge[span * self->span]; e < end; e++)
            self->next_sums[graph->variable[e]] += self->work[e];
    }
    self->next_to_add = span;
}

static void
update_span (gsize index, gpointer data)
{
    Decoder *self = data;
    gsize span = index * self->n_layers + self->layer, first = span * self->span;
    gsize end = MIN (first + self->span, self->graph->n);
    guint64 mode = dp_denormals_flush ();

    send_to_checks (self, first, end);
    self->detector->detect (self->detector, first, end - first, self->prior, self->extrinsic);
    if (self->damping > 0)
        damp (self->extrinsic + first, end - first, self->damping);
    send_to_variables (self, first, end);
    renew_messages (self->messages, self->work, self->graph->first_edge[first],
                    self->graph->first_edge[end]);
    dp_denormals_restore (mode);
    g_atomic_int_set (&self->waiting[span], TRUE);
    if (g_thread_self () == self->caller)
        add_changes (self);
}

static void
update_layer (Decoder *self, guint n_threads)
{
    self->next_to_add = self->layer;
    dp_parallel_for ((self->n_spans - 1 - self->layer) / self->n_layers + 1, n_threads, update_span,
                     self);
    add_changes (self);
    memcpy (self->sums, self->next_sums, self->graph->k * sizeof (float));
}

typedef struct {
    guint n_changed, n_unsure;
    double confidence; /* from 0 to 1 */
} Decisions;

static Decisions
decide (const float *sums, gsize k, guint8 *bits)
{
    const float steps_per_llr = 4096; /* integers add up the same in any order */
    guint n_changed = 0, n_unsure = 0;
    guint64 total = 0;

#pragma omp simd reduction(+ : n_changed, n_unsure, total)
    for (gsize v = 0; v < k; v++) {
        float magnitude = fabsf (sums[v]);
        guint8 bit = sums[v] < 0;
        n_changed += bit != bits[v];
        n_unsure += magnitude < SURE_LLR;
        total += (guint32) (gint32) (MIN (magnitude * steps_per_llr, SURE_LLR * steps_per_llr));
        bits[v] = bit;
    }
    return (Decisions){n_changed, n_unsure, (double) total / steps_per_llr / SURE_LLR / (double) k};
}

static gboolean
iterate (Decoder *self, const DpIraLimits *limits, const DpDecodeSettings *settings, guint8 *bits,
         guint *iterations)
{
    guint n_threads = self->graph->n < MIN_CHECKS_FOR_THREADS ? 1 : settings->n_threads;
    guint most = settings->max_iterations ? settings->max_iterations : limits->max_iterations;
    guint n_steady = 0, n_stalled = 0;
    double best = 0;

    for (*iterations = 0; *iterations < most;) {
        if (self->detector->prepare)
            self->detector->prepare (self->detector, *iterations);
        for (self->layer = 0; self->layer < self->n_layers; self->layer++)
            update_layer (self, n_threads);
        ++*iterations;
        if (limits->observe)
            limits->observe (self->sums, self->messages, limits->observer);

        Decisions now = decide (self->sums, self->graph->k, bits);
        n_steady = now.n_changed == 0 && now.confidence > STEADY_CONFIDENCE ? n_steady + 1 : 0;
        if (now.n_unsure == 0 || n_steady == STEADY_ITERATIONS)
            return TRUE;
        if (now.confidence > best * (1 + LEAST_PROGRESS)) {
            best = now.confidence;
            n_stalled = 0;
        } else if (++n_stalled >= limits->patience && limits->patience && !n_steady) {
            break;
        }
    }
    return FALSE;
}

gboolean
dp_ira_decode (const DpGraph *graph, DpDetector *detector, const DpIraLimits *limits,
               const DpDecodeSettings *settings, guint8 *bits, guint *iterations)
{
    g_autofree float *values = g_new0 (float, 2 * (graph->k + 2 + graph->n_edges + graph->n));
    Decoder self = {.graph = graph,
                    .detector = detector,
                    .damping = limits->damping,
                    .caller = g_thread_self ()};

    self.span = detector->span ? detector->span : graph->n;
    self.n_spans = (graph->n - 1) / self.span + 1;
    self.n_layers = MIN (self.n_spans, MAX_LAYERS);
    g_autofree gint *waiting = g_new0 (gint, self.n_spans);

    self.waiting = waiting;
    self.sums = values;
    self.sums[graph->k] = PILOT_LLR;
    self.sums[graph->k + 1] = -PILOT_LLR;
    self.next_sums = self.sums + graph->k + 2;
    self.messages = self.next_sums + graph->k + 2;
    self.work = self.messages + graph->n_edges;
    self.prior = self.work + graph->n_edges;
    self.extrinsic = self.prior + graph->n;
    memset (bits, 0, graph->k);
    return iterate (&self, limits, settings, bits, iterations);
}
