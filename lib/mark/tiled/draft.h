/* A mark in the making: the codeword that is aimed at, and the values that are drawn for it. */
#pragma once

#include "mark/tiled/sheet.h"

typedef struct {
    const DpSheet *sheet;
    float *codeword;
    float *values;
    double power; /* their mean square, which is the mark's MSE before clipping and rounding */
} DpDraft;

/* Aims at @bits, from the sheet's host. */
DpDraft *dp_draft_new (const DpSheet *sheet, const DpCode *code, const guint8 *bits, double power);
void dp_draft_free (DpDraft *draft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpDraft, dp_draft_free)

/* Corrects the values, given the @marked luma that they led to, and brings them to @power. */
void dp_draft_steer (DpDraft *draft, const DpPlane *marked, double power);

/* The margins that are left on the small copy after stand-ins for common edits. */
typedef struct {
    double compressed_db, cropped_db;
} DpRehearsal;

DpRehearsal dp_draft_rehearse (const DpDraft *draft);
