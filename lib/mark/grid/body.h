/* The body: an envelope and one more byte, as a point of a dirty-paper code.
 *
 * The last byte gives the header's step as it was written, which only serves to report the gain. */
#pragma once

#include "mark/grid/header.h"
#include "mark/grid/packing.h"

typedef struct {
    DpCode *code;
    DpProjection *projection;
    gsize envelope_size;
    DpBand band;
    float *noise_factors; /* of a packed body, for each sample; otherwise NULL */
} DpBody;

/* A step is 2^(number / 16) / 4, for a number that fits the byte. */
#define DP_N_STEPS 256
#define DP_STEPS_PER_OCTAVE 16
double dp_step_of_number (int number);
int dp_number_of_step (double step);

/* Returns whether the header describes a body that fits the frame, and sets its code's @info. */
gboolean dp_body_info (const DpFrame *frame, const DpHeader *header, DpCodeInfo *info);

/* Returns NULL if dp_body_info fails. @taken is the header's projection. */
DpBody *dp_body_new (const DpHeader *header, const DpProjection *taken, const DpKey *key);
void dp_body_free (DpBody *body);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpBody, dp_body_free)

/* Returns the size of the code's unit, where the header's step is 1. */
double dp_body_unit (const DpBody *body, const DpHeader *header);
/* Takes samples to the code's space: divides them by @unit, and dithers them. */
void dp_body_to_code (const DpBody *body, const float *samples, double unit, float *target);
/* Scales the samples' @errors so that their squares count as they do for the decoder. */
void dp_body_whiten (const DpBody *body, float *errors);

void dp_body_put_step (const DpBody *body, guint8 *bits, int number);
int dp_body_get_step (const DpBody *body, const guint8 *bits);
