#include "code/nested/outer.h"

#include "code/implement.h"
#include "code/nested/reed-solomon.h"

#include <string.h>

#define WORD_BITS 16
#define MAX_GROUP_WORDS 8192

/* Word i is in group i mod n_groups, and each group is a codeword that mends t errors. */
typedef struct {
    gsize n_words, n_groups, t;
} Shape;

typedef struct {
    DpCode parent;
    DpCode *inner;
    Shape shape;
    DpReedSolomon *reed_solomon;
} Outer;

static Shape
shape_for (gsize k, guint words_per_error)
{
    gsize n_words = (k - 1) / WORD_BITS + 1, n_groups = (n_words - 1) / MAX_GROUP_WORDS + 1;
    gsize t = (n_words - 1) / (words_per_error * n_groups) + 1;

    return (Shape){n_words + 2 * t * n_groups, n_groups, t};
}

gsize
dp_outer_count_bits (gsize k, guint words_per_error)
{
    return shape_for (k, words_per_error).n_words * WORD_BITS;
}

/* Returns the @n words of a group. */
static guint16 *
read_group (const Shape *shape, gsize group, const guint8 *bits, gsize *n)
{
    *n = (shape->n_words - 1 - group) / shape->n_groups + 1;
    guint16 *words = g_new0 (guint16, *n);

    for (gsize i = 0; i < *n; i++)
        for (gsize bit = 0; bit < WORD_BITS; bit++)
            words[i] = 2 * words[i] + bits[(i * shape->n_groups + group) * WORD_BITS + bit];
    return words;
}

static void
write_group (const Shape *shape, gsize group, const guint16 *words, gsize n, guint8 *bits)
{
    for (gsize i = 0; i < n; i++)
        for (gsize bit = 0; bit < WORD_BITS; bit++)
            bits[(i * shape->n_groups + group) * WORD_BITS + bit] =
                words[i] >> (WORD_BITS - 1 - bit) & 1;
}

static void
quantize (const DpCode *code, const guint8 *bits, const float *target, const float *weights,
          float *point)
{
    const Outer *self = (const Outer *) code;
    g_autofree guint8 *coded = g_malloc0 (self->inner->info.k);

    memcpy (coded, bits, code->info.k);
    for (gsize group = 0, n; group < self->shape.n_groups; group++) {
        g_autofree guint16 *words = read_group (&self->shape, group, coded, &n);

        dp_reed_solomon_encode (self->reed_solomon, words, n);
        write_group (&self->shape, group, words, n, coded);
    }
    dp_code_quantize (self->inner, coded, target, weights, point);
}

/* The outer code decides whether decoding settled, since it may mend the inner code's errors. */
static gboolean
decode (const DpCode *code, const float *received, const DpDecodeSettings *settings, guint8 *bits,
        guint *iterations)
{
    const Outer *self = (const Outer *) code;
    g_autofree guint8 *coded = g_malloc (self->inner->info.k);
    gboolean settled = TRUE;

    dp_code_decode (self->inner, received, settings, coded, iterations);
    for (gsize group = 0, n; settled && group < self->shape.n_groups; group++) {
        g_autofree guint16 *words = read_group (&self->shape, group, coded, &n);

        settled = dp_reed_solomon_mend (self->reed_solomon, words, n);
        write_group (&self->shape, group, words, n, coded);
    }
    memcpy (bits, coded, code->info.k);
    return settled;
}

static void
clear (DpCode *code)
{
    dp_code_free (((Outer *) code)->inner);
    dp_reed_solomon_free (((Outer *) code)->reed_solomon);
}

DpCode *
dp_outer_new (DpCode *inner, gsize k, guint words_per_error)
{
    static const DpCodeClass class = {quantize, decode, clear};
    Outer *self = g_new (Outer, 1);
    Shape shape = shape_for (k, words_per_error);

    g_assert (inner->info.k == dp_outer_count_bits (k, words_per_error));
    *self = (Outer){
        {.class = &class, .info = inner->info}, inner, shape, dp_reed_solomon_new (shape.t)};
    self->parent.info.k = k;
    return &self->parent;
}
