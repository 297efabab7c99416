/* The samples of a scaled header, as thousands of nearly equal windows on a cutout would give them,
 * for the price of one transform. */
#pragma once

#include "extract/grid/cutout.h"
#include "extract/grid/periodogram.h"

/* A cutout's spectrum, fine enough to be interpolated. */
typedef struct DpFineSpectrum DpFineSpectrum;

DpFineSpectrum *dp_fine_spectrum_new (const DpCutout *cutout);
void dp_fine_spectrum_free (DpFineSpectrum *spectrum);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpFineSpectrum, dp_fine_spectrum_free)

/* Returns whether the spectrum holds the header of a scaled @frame. */
gboolean dp_fine_spectrum_holds (const DpFineSpectrum *spectrum, const DpFrame *frame,
                                 gboolean transposed);

/* The windows that pair each of some spans across with each of some spans down. */
typedef struct DpWindows DpWindows;

/* The arrays hold DpSpan, the shortest first. No span is shorter than
 * half of what is known. @spectrum must outlive the windows. */
DpWindows *dp_windows_new (const DpFineSpectrum *spectrum, const GArray *across,
                           const GArray *down);
void dp_windows_free (DpWindows *windows);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpWindows, dp_windows_free)

typedef struct {
    const DpProjection *header; /* which the spectrum holds */
    int n_samples;              /* only the first so many are wanted */
    DpOrientation orientation;  /* the first that is wanted */
    int n_orientations;         /* 1, or 4 for the flips that follow an unflipped one */
} DpWindowsRequest;

/* Fills @samples[orientation][sample][span down]. The lanes are the spans across from @first on;
 * past the end, the last is repeated. */
void dp_windows_sample (const DpWindows *windows, const DpWindowsRequest *request, guint first,
                        DpLanes *samples);

/* Sites on the spectrum's axes cannot be had in this way. Sets @weights to 0 for the header's
 * samples that have one, and to 1 for the rest. */
void dp_windows_weigh (const DpProjection *header, float weights[DP_HEADER_SAMPLES]);
