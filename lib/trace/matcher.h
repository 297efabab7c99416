/* Correlates a found picture with what sets each copy apart from the others.
 *
 *   found - mean of the copies --> whiten ----------> remainder --+
 *                                                                 +--> weighted sum: the match
 *   copy  - mean of the copies --> blur, whiten --> fingerprint --+
 *
 * A tiled mark may have only a few hundred waves, however many pixels it covers. So the spread of
 * an innocent match is never worked out from a count of pixels, but measured. */
#pragma once

#include "align/residual.h"

typedef struct DpMatcher DpMatcher;

/* @views are at least two different copies in @frame. */
DpMatcher *dp_matcher_new (const GPtrArray *views, const DpPlacement *placement,
                           const DpFrame *frame, const DpPlane *found);
void dp_matcher_free (DpMatcher *matcher);

/* Gives the share of the frame that the found picture shows. */
double dp_matcher_seen (const DpMatcher *matcher);
/* Gives the weighted sum of the products of two whitened planes. */
double dp_matcher_dot (const DpMatcher *matcher, const DpPlane *a, const DpPlane *b);
/* Gives the whitened difference of the found picture from the mean. */
const DpPlane *dp_matcher_found (const DpMatcher *matcher);

typedef struct {
    DpPlane *plane;
    float complex *bins; /* of the difference, brought to an even strength */
    double energy;
} DpFingerprint;

DpFingerprint dp_fingerprint_new (DpMatcher *matcher, const DpPlane *view);
void dp_fingerprint_clear (DpFingerprint *fingerprint);
/* Gives only the fingerprint's energy. */
double dp_matcher_energy (DpMatcher *matcher, const DpPlane *view);

/* The found picture's whitened difference, or what some fingerprints leave of it. */
typedef struct {
    DpPlane *plane;
    DpPlane *filter;     /* its plain product with a view is that view's match, plus a constant */
    float complex *bins; /* of the filter, times the strength that the fingerprints' bins lack */
} DpRemainder;

/* Takes @plane. */
DpRemainder dp_remainder_new (DpMatcher *matcher, DpPlane *plane);
void dp_remainder_clear (DpRemainder *remainder);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DpRemainder, dp_remainder_clear)

typedef struct {
    double variance;
    double freedom; /* how many independent values it was measured on */
} DpSpread;

/* Measures how the match would vary if the fingerprint had nothing to do with the remainder. */
DpSpread dp_matcher_spread (DpMatcher *matcher, const DpRemainder *remainder,
                            const DpFingerprint *fingerprint);
/* Gives a small plane of the frame, with the share of the fingerprint that each part holds. */
DpPlane *dp_matcher_map (const DpMatcher *matcher, const DpFingerprint *fingerprint);
