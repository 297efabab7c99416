/* Keeps the canvas of the picture that is being marked, so that the orders for one picture in one
 * format share it. Threads may call it at once. */
#pragma once

#include "embed/order.h"

typedef struct Canvases Canvases;

/* It borrows its arguments. */
Canvases *canvases_new (const GArray *orders, const DpKey *key, guint64 max_pixels);
void canvases_free (Canvases *canvases);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Canvases, canvases_free)

/* Gives a number for each order, which is the same for those that share a picture. A picture is let
 * go once an order with a higher number is marked, so they are best taken in that order. */
const guint *canvases_get_groups (const Canvases *canvases);

/* What an order makes. */
typedef struct {
    DpMark *mark;
    double rgb_psnr_db;
    DpImage *original; /* NULL if other orders share the picture */
} Copy;

void copy_clear (Copy *copy);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Copy, copy_clear)

/* Marks order @index. Errors name its input. */
gboolean canvases_mark (Canvases *canvases, guint index, const DpEmbedOptions *options, Copy *copy,
                        GError **error);
