#include "extract/lattice/ladder.h"

#define RUNG_RATIO 1.6
#define LEAST_SIZE 100.0
#define LEAST_SIDE 32
/* An untouched mark is best seen at this share of the picture's size, but at most at this size. */
#define LIKELY_SHARE 0.45
#define LIKELY_SIZE 500.0
/* A picture has a fine rung if it is this much larger than the top. */
#define LEAST_FINE_RATIO 1.2

const DpPassband dp_white_bands[DP_N_BANDS] = {
    {0.19, 0.335, 0}, {0.24, 0.425, 0}, {0.17, 0.445, 0}};

typedef struct {
    DpPlane *luma, *detail, *white[DP_N_BANDS];
    DpAutocorrelation *autocorrelation;
    DpAutocorrelation *remainder; /* with the squares that were taken struck out */
    int n_squares;
    DpLatticePair squares[DP_SQUARES_PER_RUNG];
} Rung;

struct DpLadder {
    DpPlanes *planes;
    DpArea area;
    DpPlane *part;             /* the area's luma, unless the area is the whole picture */
    DpRestoration restoration; /* all zero for none */
    Rung rungs[DP_N_RUNGS + 1];
};

static const DpPlane *
full_luma (const DpLadder *ladder)
{
    return ladder->part ? ladder->part : dp_planes_luma (ladder->planes);
}

/* Most marks on a large picture are read from a rung, so its own luma is never held. */
static DpPlane *
shrink_as_found (const DpLadder *ladder, double size)
{
    double scale = size / sqrt (dp_area_count (&ladder->area));
    if (scale >= 1 || ladder->part)
        return dp_plane_shrink (full_luma (ladder), scale);
    DpBands bands = dp_image_luma_bands (dp_planes_image (ladder->planes));
    return dp_bands_resize (&bands, (int) ceil (bands.width * scale),
                            (int) ceil (bands.height * scale), DP_FILTER_LANCZOS);
}

static DpPlane *
shrink_to (const DpLadder *ladder, double size)
{
    g_autoptr (DpPlane) luma = shrink_as_found (ladder, size);
    return dp_ladder_restoration (ladder) ? dp_restoration_apply (&ladder->restoration, luma)
                                          : g_steal_pointer (&luma);
}

static void
add_lower_rungs (Rung *rungs)
{
    for (int i = 1; i < DP_N_RUNGS && dp_plane_size (rungs[i - 1].luma) >= RUNG_RATIO * LEAST_SIZE;
         i++)
        rungs[i].luma = dp_plane_shrink (rungs[i - 1].luma, 1 / RUNG_RATIO);
}

DpLadder *
dp_ladder_new (DpPlanes *planes, const DpArea *area)
{
    const DpImage *image = dp_planes_image (planes);
    DpLadder *ladder = g_new0 (DpLadder, 1);
    Rung *rungs = ladder->rungs;
    ladder->planes = planes;
    ladder->area = *area;
    if (dp_area_count (area) < (double) dp_image_get_width (image) * dp_image_get_height (image))
        ladder->part = dp_area_cut (area, dp_planes_luma (planes));
    rungs[0].luma = shrink_to (ladder, DP_TOP_SIZE);
    add_lower_rungs (rungs);
    return ladder;
}

DpLadder *
dp_ladder_new_restored (const DpLadder *other)
{
    const DpPlane *top = other->rungs[0].luma;
    DpRestoration restoration;
    if (MIN (top->width, top->height) < LEAST_SIDE || !dp_restoration_guess (&restoration, top))
        return NULL;
    DpLadder *ladder = g_new0 (DpLadder, 1);
    ladder->planes = other->planes;
    ladder->area = other->area;
    ladder->part = other->part ? dp_plane_copy (other->part) : NULL;
    ladder->restoration = restoration;
    ladder->rungs[0].luma = dp_restoration_apply (&restoration, top);
    add_lower_rungs (ladder->rungs);
    return ladder;
}

const DpRestoration *
dp_ladder_restoration (const DpLadder *ladder)
{
    return ladder->restoration.gain > 0 ? &ladder->restoration : NULL;
}

void
dp_ladder_free (DpLadder *ladder)
{
    if (!ladder)
        return;
    for (Rung *rung = ladder->rungs; rung <= ladder->rungs + DP_FINE_RUNG; rung++) {
        dp_plane_free (rung->luma);
        dp_plane_free (rung->detail);
        for (int i = 0; i < DP_N_BANDS; i++)
            dp_plane_free (rung->white[i]);
        dp_autocorrelation_free (rung->autocorrelation);
        dp_autocorrelation_free (rung->remainder);
    }
    dp_plane_free (ladder->part);
    g_free (ladder);
}

const DpArea *
dp_ladder_area (const DpLadder *ladder)
{
    return &ladder->area;
}

const DpPlane *
dp_ladder_luma (DpLadder *ladder, int rung)
{
    DpPlane **luma = &ladder->rungs[rung].luma;
    if (rung == DP_FINE_RUNG && !*luma &&
        sqrt (dp_area_count (&ladder->area)) >= LEAST_FINE_RATIO * DP_TOP_SIZE)
        *luma = shrink_to (ladder, RUNG_RATIO * DP_TOP_SIZE);
    return *luma && MIN ((*luma)->width, (*luma)->height) >= LEAST_SIDE ? *luma : NULL;
}

int
dp_ladder_next_rung (DpLadder *ladder, guint tried)
{
    double likely =
        MIN (LIKELY_SHARE * sqrt (dp_area_count (dp_ladder_area (ladder))), LIKELY_SIZE);
    double least = G_MAXDOUBLE;
    int next = -1;
    for (int i = 0; i < DP_N_RUNGS && dp_ladder_luma (ladder, i); i++) {
        double distance = fabs (log (dp_plane_size (dp_ladder_luma (ladder, i)) / likely));
        if (!(tried >> i & 1) && distance < least) {
            least = distance;
            next = i;
        }
    }
    return next;
}

DpPlane *
dp_ladder_luma_of_size (const DpLadder *ladder, double size)
{
    for (int i = DP_N_RUNGS - 1; i >= 0; i--)
        if (ladder->rungs[i].luma && dp_plane_size (ladder->rungs[i].luma) >= size)
            return dp_plane_copy (ladder->rungs[i].luma);
    return shrink_to (ladder, size);
}

const DpPlane *
dp_ladder_detail (DpLadder *ladder, int rung)
{
    Rung *at = &ladder->rungs[rung];
    if (!at->detail)
        at->detail = dp_detail_sum (at->luma, &DP_SEARCHED_BAND);
    return at->detail;
}

const DpPlane *
dp_ladder_white (DpLadder *ladder, int rung, int band)
{
    Rung *at = &ladder->rungs[rung];
    if (!at->white[band])
        at->white[band] = dp_detail_whiten (dp_ladder_detail (ladder, rung), &dp_white_bands[band]);
    return at->white[band];
}

void
dp_ladder_white_everywhere (DpLadder *ladder)
{
    for (int rung = 0; rung <= DP_FINE_RUNG; rung++)
        if (dp_ladder_luma (ladder, rung))
            dp_ladder_white (ladder, rung, DP_WIDE_BAND);
}

const DpAutocorrelation *
dp_ladder_autocorrelation (DpLadder *ladder, int rung)
{
    Rung *at = &ladder->rungs[rung];
    if (!at->autocorrelation)
        at->autocorrelation =
            dp_autocorrelation_new (dp_ladder_detail (ladder, rung), &DP_SEARCHED_BAND);
    return at->autocorrelation;
}

const DpLatticePair *
dp_ladder_squares (DpLadder *ladder, int rung, int index, const DpSides *sides)
{
    Rung *at = &ladder->rungs[rung];
    if (!at->remainder)
        at->remainder = dp_autocorrelation_copy (dp_ladder_autocorrelation (ladder, rung));
    while (at->n_squares <= index) {
        DpLatticePair *next = &at->squares[at->n_squares++];
        next->large.score = dp_square_find_large (at->remainder, sides->large.shortest,
                                                  sides->large.longest, &next->large.map);
        next->small.score = dp_square_take_best (at->remainder, sides->small.shortest,
                                                 sides->small.longest, &next->small.map);
    }
    return &at->squares[index];
}
