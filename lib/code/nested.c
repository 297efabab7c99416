#include "code/interleaver.h"
#include "code/nested-parts.h"

#include <math.h>

static gsize
divide_up (gsize a, gsize b)
{
    return (a + b - 1) / b;
}

static gsize
count_segments (const DpNestedDesign *design, gsize n_symbols)
{
    return design->max_segment_symbols ? divide_up (n_symbols, design->max_segment_symbols) : 1;
}

DpCodeInfo
dp_nested_sizes (const DpNestedDesign *design, gsize k)
{
    gsize n_symbols = divide_up (k, design->symbol_bits);
    gsize n_segments = count_segments (design, n_symbols);

    return (DpCodeInfo){
        .k = k,
        .n = divide_up (n_symbols, n_segments) * n_segments * design->symbol_samples,
        .period = 1U << design->label_bits / design->symbol_samples,
        .cell_side = exp2 ((design->symbol_bits + 1.0) / design->symbol_samples),
    };
}

/* Ungerboeck's partitions, in which each further bit of a label picks among points further apart.
 * For PAM the bits add 1, 2, 4 and so on; for QAM (1, 0), (1, 1), (2, 0), (2, 2) and so on. */
static void
place_labels (DpNested *code)
{
    guint n_axes = code->design.symbol_samples, period = (guint) code->parent.info.period;

    for (guint label = 0; label < 1U << code->design.label_bits; label++) {
        guint x = 0, y = 0;

        for (guint bit = 0; bit < code->design.label_bits; bit++) {
            guint step = (label >> bit & 1) << bit / n_axes;

            x = (x + step) % period;
            y += bit % n_axes * step;
        }
        code->coordinates[label][0] = x;
        code->coordinates[label][1] = y;
        code->labels[x + period * y] = label;
    }
}

static void
build_trellises (DpNested *code)
{
    const DpNestedDesign *design = &code->design;
    DpCheck checks[DP_NESTED_MAX_SYMBOL_BITS + 1];
    guint8 coded_labels[DP_NESTED_MAX_LABELS];
    guint coded_bits = design->label_bits;

    for (guint i = 0; i < design->symbol_bits; i++)
        checks[i] = design->message_checks[i];
    checks[design->symbol_bits] = design->parity_check;
    code->joint_trellis =
        dp_checks_trellis (checks, design->symbol_bits + 1, design->label_bits, code->joint_labels);

    while (design->parity_check.taps[coded_bits - 1] == 0)
        coded_bits--;
    code->turbo_trellis = dp_checks_trellis (&design->parity_check, 1, coded_bits, coded_labels);
    code->coded_period = 1U << coded_bits / design->symbol_samples;
    g_assert (coded_bits % design->symbol_samples == 0);
    g_assert (code->turbo_trellis->n_labels == 1U << coded_bits);
}

/* The bottom encoder's symbols are spread evenly, and the interleaver keeps them so. */
static void
build_interleaver (DpNested *code)
{
    guint64 share = DP_NESTED_WHOLE_SHARE - code->design.top_share;
    DpStream stream;

    code->from_bottom = g_malloc (code->n_symbols);
    for (gsize i = 0; i < code->n_symbols; i++)
        code->from_bottom[i] = (i + 1) * share % DP_NESTED_WHOLE_SHARE < share;
    code->order = g_new (guint32, code->n_symbols);
    dp_stream_init_public (&stream, 0, "nested turbo interleaver", code->n_symbols);
    dp_interleaver_fill (&stream, code->from_bottom, code->order, code->n_symbols);
}

static void
nested_clear (DpCode *base)
{
    DpNested *code = (DpNested *) base;

    dp_trellis_free (code->joint_trellis);
    dp_trellis_free (code->turbo_trellis);
    g_free (code->from_bottom);
    g_free (code->order);
}

DpCode *
dp_nested_new (const DpNestedDesign *design, const DpCodeInfo *info)
{
    static const DpCodeClass class = {dp_nested_quantize, dp_nested_infer, nested_clear};
    DpNested *code = g_new0 (DpNested, 1);
    gsize n_symbols = info->n / design->symbol_samples;

    code->parent = (DpCode){&class, *info};
    code->design = *design;
    code->n_segments = count_segments (design, n_symbols);
    code->n_symbols = n_symbols / code->n_segments;
    place_labels (code);
    build_trellises (code);
    build_interleaver (code);
    return &code->parent;
}
