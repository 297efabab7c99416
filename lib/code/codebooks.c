#include "code/codebooks.h"

#include "code/route-detector.h"
#include "code/tcq-detector.h"

#define WARMUP_PER_BIT 10

struct DpCodebooks {
    const DpTcq *tcq;
    float shifts[4];
    DpTrellis *joint; /* NULL for two codebooks, which have a faster detector of their own */
    DpRouteMap map;
};

/* @before and @after are the accumulator's bit at either end of a step. */
static guint
joint_label (guint subset, guint before, guint after)
{
    return subset << 2 | before << 1 | after;
}

/* States and inputs are those of the quantizer, with the accumulator's bit below them. */
static DpTrellis *
join_accumulator (const DpTrellis *trellis)
{
    guint n_states = 2 * trellis->n_states;
    g_autofree guint16 *next = g_new (guint16, 4 * n_states);
    g_autofree guint16 *labels = g_new (guint16, 4 * n_states);

    for (guint state = 0; state < n_states; state++) {
        for (guint input = 0; input < 4; input++) {
            const DpBranch *branch = &trellis->leaving[state / 2 * 2 + input / 2];
            next[4 * state + input] = 2 * branch->to + input % 2;
            labels[4 * state + input] = joint_label (branch->label, state % 2, input % 2);
        }
    }
    return dp_trellis_new (n_states, 4, 16, next, labels);
}

static void
map_routes (DpCodebooks *books)
{
    DpRouteMap *map = &books->map;

    *map = (DpRouteMap){
        .trellis = books->joint,
        .warmup = (gsize) WARMUP_PER_BIT * books->tcq->shape.memory,
        .checks_per_step = 2,
        .samples_per_step = 1,
        .n_letters = 16,
        .period = DP_TCQ_PERIOD,
    };
    for (guint letter = 0; letter < map->n_letters; letter++) {
        guint subset = letter / 4, book = letter % 4, middle = book % 2, after = book / 2;

        map->letters[letter] = (float) subset + books->shifts[book];
        for (guint before = 0; before < 2; before++)
            map->routes[map->n_routes++] = (DpRoute){
                .sums = (before ^ middle) | (middle ^ after) << 1,
                .label = joint_label (subset, before, after),
                .symbol = letter,
            };
    }
}

DpCodebooks *
dp_codebooks_new (const DpTcq *tcq, float shift, const float more_shifts[2])
{
    DpCodebooks *books = g_new (DpCodebooks, 1);

    *books = (DpCodebooks){.tcq = tcq, .shifts = {0, shift, more_shifts[0], more_shifts[1]}};
    if (dp_checks_per_sample (more_shifts) == 2) {
        books->joint = join_accumulator (tcq->trellis);
        map_routes (books);
    }
    return books;
}

void
dp_codebooks_free (DpCodebooks *books)
{
    if (books)
        dp_trellis_free (books->joint);
    g_free (books);
}

float
dp_codebooks_shift (const DpCodebooks *books, const guint8 *coded, gsize sample)
{
    return books
        ->shifts[books->joint ? coded[2 * sample] + 2 * coded[2 * sample + 1] : coded[sample]];
}

void
dp_codebooks_quantize (const DpCodebooks *books, gsize n, const guint8 *coded, const float *target,
                       const float *weights, float *point)
{
    if (!books->joint) {
        dp_tcq_quantize (books->tcq, n, coded, books->shifts[1], target, weights, point);
        return;
    }
    g_autofree float *unshifted = g_new (float, n);
    for (gsize i = 0; i < n; i++)
        unshifted[i] = target[i] - dp_codebooks_shift (books, coded, i);
    dp_tcq_quantize (books->tcq, n, NULL, 0, unshifted, weights, point);
    for (gsize i = 0; i < n; i++)
        point[i] += dp_codebooks_shift (books, coded, i);
}

DpDetector *
dp_codebooks_detector_new (const DpCodebooks *books, gsize n, const float *received,
                           const DpDecodeSettings *settings)
{
    return books->joint ? dp_route_detector_new (&books->map, n, received, settings)
                        : dp_tcq_detector_new (books->tcq, books->shifts[1], n, received, settings);
}

void
dp_codebooks_detector_free (const DpCodebooks *books, DpDetector *detector)
{
    if (books->joint)
        dp_route_detector_free (detector);
    else
        dp_tcq_detector_free (detector);
}
