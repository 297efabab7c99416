/* What is to be marked, and what it has to survive. */
#pragma once

#include "attack/chain.h"
#include "embed/canvas.h"

/* What a layer adds to a picture. The planes may have any size; the second may be NULL. */
typedef struct {
    const DpPlane *luma, *cb;
    double mse; /* in luma, as painted */
} DpChange;

/* A job outlives the writers that are made for it. */
typedef struct {
    /* What a writer puts in its memo outlives the job, and must not depend on a message or on an
     * earlier attempt. */
    const DpCanvas *canvas;
    int width, height;
    const DpPlane *opacity; /* NULL if every pixel is opaque */
    const DpKey *key;
    const char *scheme; /* "auto", or the one that must be used */
    GPtrArray *chains;  /* of DpChain */
    char *name;         /* of its chains, for the memo */
    guint n_threads;
    DpProgress *progress;
    gboolean wants_fine; /* tiles of the usual size have failed, so finer ones are tried */
    DpChange below;      /* the layer that this one is painted over; all zero if there is none */
} DpJob;

static inline double
dp_job_area (const DpJob *job)
{
    return (double) job->width * job->height;
}

/* On a large picture an attempt takes seconds. */
static inline gboolean
dp_job_is_large (const DpJob *job)
{
    return dp_job_area (job) >= 6000000;
}

/* Gives the canvas's luma, which must not be kept past painting. */
static inline const DpPlane *
dp_job_luma (const DpJob *job)
{
    return dp_planes_luma (dp_canvas_get_planes (job->canvas));
}

/* There is no gain in a mark fainter than 54 dB. */
#define DP_UNSEEN_MSE 0.26

/* What the embedder asks of the next mark. It holds all that earlier attempts decided. */
typedef struct {
    double mse;     /* the most that may be spent, in luma against the canvas */
    gboolean spend; /* all is to be spent; otherwise as little as leaves the margin */
    double margin_db;
    double least_mse;  /* a mark that is no stronger is known to fail */
    double visibility; /* a mark may show this much, even if its chains ask for less; or 0 */
    gboolean thorough; /* a chain that the survey skipped has turned out to matter */
} DpBudget;
