/* The contract between the embedder and the writer of a layout.
 *
 *   plan --> draft, again until it suits the budget --> scale --> finish --> paint --> observe -->
 * learn
 *
 * A writer knows how to make a mark, and what to expect of it. The embedder decides what may be
 * spent, whether a mark is good enough, and what to try next. Costs are mean squared errors. */
#pragma once

#include "embed/job.h"
#include "extract/search.h"

/* What a writer expects of its plan. */
typedef struct {
    double mse, margin_db;
    gboolean is_unseen; /* the mark is stronger than the margin asks, as that does not show */
} DpForecast;

/* What one chain left of a mark, as its sender can measure it. */
typedef struct {
    DpChannel channel;
    double margin_db; /* infinite if nothing could be measured */
} DpObservation;

typedef struct {
    guint survives; /* the DpHarm that its marks can survive */
    gsize most_bytes;

    /* Returns NULL, with no error, if the layout cannot serve the picture or the scheme. */
    gpointer (*new) (const DpJob *job, GError **error);
    void (*free) (gpointer writer);
    /* Estimates the longest message, of at most @limit bytes, that keeps the budget's margin. It
     * may give 0 for any size up to @known. */
    gsize (*estimate_capacity) (gpointer writer, const DpBudget *budget, gsize known, gsize limit);

    /* Chooses the best mark for @message, however poor its margin. Returns FALSE if none fits. */
    gboolean (*plan) (gpointer writer, GBytes *message, const DpBudget *budget,
                      DpForecast *forecast);
    /* Shapes the mark at @gain times the power of the last draft, or at first of the plan, and
     * returns its cost. That is the same as before if the writer cannot come closer. */
    double (*draft) (gpointer writer, double gain);
    /* Multiplies the last draft by a @factor near 1, and returns its cost. It may be NULL. */
    double (*scale) (gpointer writer, double factor);
    /* Adds a layer in colour, if that helps, which costs at most @colour_mse over R, G and B. Gives
     * the whole change, which lasts until the next plan. It is NULL for a writer that adds no
     * colour and that no layer is painted over. */
    DpChange (*finish) (gpointer writer, double colour_mse);
    /* Paints the mark, and the job's layer below it. */
    DpImage *(*paint) (gpointer writer, GError **error);

    /* Measures what @chain left of the last mark, after the blind @search of that. Threads call it
     * at once. This and the next are NULL if the writer's forecasts need no correction. */
    DpObservation (*observe) (gconstpointer writer, guint chain, const DpSearch *search);
    /* Corrects later plans by an observation. Returns FALSE if the survey skipped that chain. */
    gboolean (*learn) (gpointer writer, guint chain, const DpObservation *seen);

    /* Changes the picture of a search as little as makes the mark that it found unreadable. */
    DpImage *(*erase) (const DpSearch *search, GError **error);
} DpWriter;

extern const DpWriter dp_bits_writer, dp_grid_writer, dp_tile_writer;

static inline const DpWriter *
dp_writer_of (DpLayout layout)
{
    return (const DpWriter *[]){&dp_bits_writer, &dp_grid_writer, &dp_tile_writer}[layout];
}

/* Tells whether some of @harm, a set of DpHarm, is more than a native or scaled mark survives. */
static inline gboolean
dp_needs_tiles (guint harm)
{
    return (harm & ~dp_grid_writer.survives) != 0;
}
