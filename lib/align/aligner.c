/* Guesses are tried from the cheapest on, until the pictures clearly agree. */
#include "align/aligner.h"

#include "align/consensus.h"
#include "align/features.h"
#include "align/refine.h"
#include "align/shift.h"

/* The shares of agreeing blocks that end the search, and that are enough when nothing is better. */
#define CLEAR_AGREEMENT 0.7
#define LEAST_AGREEMENT 0.15
/* So many matches do not agree by chance, even if most of the original is hidden. */
#define SURE_MATCHES 25
/* A shift that stands out this far is kept even if the part is too plain to confirm it. */
#define SURE_PROMINENCE 7.0

struct DpAligner {
    const DpPlane *found;
    GArray *features; /* NULL until they are needed */
};

typedef struct {
    const DpPlane *original, *found;
    DpPlacement placement;
    double agreement;
} Best;

DpAligner *
dp_aligner_new (const DpPlane *found)
{
    return g_memdup2 (&(DpAligner){found, NULL}, sizeof (DpAligner));
}

void
dp_aligner_free (DpAligner *aligner)
{
    if (aligner && aligner->features)
        g_array_unref (aligner->features);
    g_free (aligner);
}

/* Returns whether the search is over. */
static gboolean
try_guess (Best *best, DpPlacement guess)
{
    double agreement = dp_placement_refine (&guess, best->original, best->found);
    if (agreement > best->agreement) {
        best->placement = guess;
        best->agreement = agreement;
    }
    return agreement >= CLEAR_AGREEMENT;
}

static gboolean
try_whole (Best *best)
{
    double across = (double) best->found->width / best->original->width;
    double down = (double) best->found->height / best->original->height;
    DpAffine map = {across, I * down, (across - 1 + I * (down - 1)) / 2};
    return try_guess (best, dp_placement_of_affine (&map));
}

static gboolean
try_features (DpAligner *aligner, Best *best)
{
    if (!aligner->features)
        aligner->features = dp_features_find (aligner->found);
    g_autoptr (GArray) features = dp_features_find (best->original);
    for (int variant = 0; variant < 4; variant++) {
        DpPlacement guess;
        int count =
            dp_consensus_find (features, aligner->features, variant & 1, variant >> 1, &guess);
        if (count > 0 && try_guess (best, guess))
            return TRUE;
        if (count >= SURE_MATCHES && best->agreement >= CLEAR_AGREEMENT / 2)
            return TRUE;
    }
    return FALSE;
}

gboolean
dp_aligner_place (DpAligner *aligner, const DpPlane *original, DpPlacement *placement)
{
    Best best = {original, aligner->found, .agreement = 0};
    double prominence = 0;
    if (!try_whole (&best)) {
        *placement = dp_shift_find (original, aligner->found, &prominence);
        if (!try_guess (&best, *placement))
            try_features (aligner, &best);
    }
    g_debug ("lining up: agreement %.2f, prominence %.1f", best.agreement, prominence);
    if (best.agreement < LEAST_AGREEMENT)
        return prominence >= SURE_PROMINENCE;
    *placement = best.placement;
    return TRUE;
}
