/* A layout puts an envelope into a picture and finds it again. The embedder and the reader drive
 * every layout through this interface. */
#pragma once

#include "attack/chain.h"
#include "extract/search.h"

/* What is to be marked, and against what. It outlives the writers made for it. */
typedef struct {
    const DpImage *canvas;  /* prepared for painting; an older mark under the key is gone */
    const DpPlane *luma;    /* the canvas's */
    const DpPlane *opacity; /* the canvas's, or NULL */
    const DpKey *key;
    const char *scheme;      /* "auto", or the one that must be used */
    const GPtrArray *chains; /* of DpChain, all to be survived */
    guint n_threads;
    const DpPlane *spectrum; /* as a search of the canvas left it, or NULL */
} DpJob;

/* There is no gain in a mark fainter than 54 dB. */
#define DP_UNSEEN_MSE 0.26

typedef struct {
    double mse;     /* of luma against the canvas: the most that may be spent */
    gboolean spend; /* use all of it; else the faintest mark likely to leave margin_db */
    double margin_db;
} DpBudget;

typedef struct {
    /* The DpHarm that its marks can survive. */
    guint survives;

    /* Studies a job. NULL, with no error, if the layout cannot serve the picture or the scheme. */
    gpointer (*writer_new) (const DpJob *job, GError **error);
    void (*writer_free) (gpointer writer);
    /* An estimate of the longest message that would keep the budget's margin; 0 if none would. */
    gsize (*estimate_capacity) (gpointer writer, const DpBudget *budget);
    /* The canvas with a mark, never past the budget. NULL, with no error, if there is no hope. */
    DpImage *(*write) (gpointer writer, GBytes *message, const DpBudget *budget, GError **error);
    /* Optional. Shows the writer what chain @index left of its last mark, after the blind @search
     * of that, so that the next is better planned. Returns the margin as the sender sees it, or
     * infinity. Called from several threads, each with its own index. */
    double (*observe) (gpointer writer, guint index, DpSearch *search);

    /* Looks for a mark, blind, and returns whether it filled in the search's finding. */
    gboolean (*search) (DpSearch *search);
    /* The picture of a search that this layout won, changed as little as makes that mark
     * unreadable for good. */
    DpImage *(*erase) (const DpSearch *search, GError **error);
} DpLayout;

extern const DpLayout dp_bits_layout;
extern const DpLayout dp_grid_layout; /* native and scaled */
extern const DpLayout dp_tiled_layout;

#define DP_MOST_LAYOUTS 8
/* All of them, in the order in which they are tried, and then NULL. */
extern const DpLayout *const dp_layouts[];

/* Tries each in turn, and ends the search. Gives the one that filled in the search's finding, or
 * NULL. */
const DpLayout *dp_layouts_search (DpSearch *search);
