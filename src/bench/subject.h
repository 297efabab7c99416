/* The watermarker under test, dirtypaper or another tool, and the attacks on its marks, each
 * behind one call. */
#pragma once

#include "bench/plan.h"

typedef struct {
    const Plan *plan;
    const Variant *variant;
    const DpImage *original;
    guint64 seed; /* of this picture */
    guint n_threads;
} Subject;

typedef struct {
    GBytes *message;
    const DpImage *image; /* NULL after a refusal */
    char *refusal;
    double seconds;
    DpMark *mark;        /* dirtypaper's */
    DpImage *tool_image; /* or another tool's */
} Marked;

void marked_clear (Marked *marked);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Marked, marked_clear)

typedef enum {
    READ_EXACT,
    READ_NOTHING,
    READ_OTHER, /* something was given out as a message, and it is not the one sent */
} Verdict;

typedef struct {
    Verdict verdict;
    double seconds, margin_db;
} Readback;

/* Marks the original with a random message. A refusal is no error. */
gboolean subject_embed (const Subject *subject, gsize n_bytes, Marked *marked, GError **error);
/* Reads @image blind, and only then compares with @sent. */
gboolean subject_extract (const Subject *subject, const DpImage *image, gboolean right_key,
                          GBytes *sent, Readback *readback, GError **error);
gboolean subject_attack_and_extract (const Subject *subject, const Marked *marked,
                                     const Attack *attack, Readback *readback, GError **error);
gboolean subject_has_keys (const Subject *subject);
