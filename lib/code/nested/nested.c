#include "code/nested/interleaver.h"
#include "code/nested/parts.h"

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

static void
place_labels (DpNested *code)
{
    guint n_axes = code->design.symbol_samples, period = (guint) code->parent.info.period;

    for (guint label = 0; label < 1U << code->design.label_bits; label++) {
        guint x = dp_nested_coordinate (label, n_axes, 0) % period;
        guint y = dp_nested_coordinate (label, n_axes, 1);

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

    for (guint i = 0; i < design->symbol_bits; i++)
        checks[i] = design->message_checks[i];
    checks[design->symbol_bits] = design->parity_check;
    code->joint_trellis =
        dp_checks_trellis (checks, design->symbol_bits + 1, design->label_bits, code->joint_labels);

    code->coded_bits = dp_check_count_bits (&design->parity_check);
    code->coded_period = 1U << code->coded_bits / design->symbol_samples;
    g_assert (code->coded_bits % design->symbol_samples == 0);
    code->turbo = dp_turbo_new (&design->parity_check, code->order, code->n_symbols);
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
    dp_turbo_free (code->turbo);
    g_free (code->from_bottom);
    g_free (code->order);
}

DpCode *
dp_nested_new (const DpNestedDesign *design, const DpCodeInfo *info)
{
    static const DpCodeClass class = {dp_nested_quantize, dp_nested_decode, nested_clear};
    DpNested *code = g_new0 (DpNested, 1);
    gsize n_symbols = info->n / design->symbol_samples;

    code->parent = (DpCode){.class = &class, .info = *info};
    code->design = *design;
    code->n_segments = count_segments (design, n_symbols);
    code->n_symbols = n_symbols / code->n_segments;
    place_labels (code);
    build_interleaver (code);
    build_trellises (code);
    return &code->parent;
}
