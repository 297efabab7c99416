#include "trace/lineup.h"

#include "dsp/linear.h"
#include "trace/matcher.h"

#include <math.h>

#define PANEL_SIZE 16
#define MOST_SUSPECTS 10
#define SUSPECT_SCORE 2.8
/* Fingerprints that correlate more than this are the same copy, listed twice. */
#define TWIN_CORRELATION 0.9
/* The model of the damage is not exact, so no share is known better than this. */
#define SHARE_ERROR 0.012
/* The most of its mark that a copy may have in common with one that is not listed. */
#define MOST_COMMON_SHARE 0.25
#define LEAST_PEERS 3

typedef struct {
    DpVerdict *verdict;
    DpFingerprint fingerprint;
    int seat; /* in the panel, or -1 */
} Copy;

struct DpLineup {
    DpPlacement placement;
    DpFrame frame;
    const DpPlane *found;
    GPtrArray *panel; /* the views, all different */
    GArray *waiting;  /* of Copy: those that came before the panel was full */
    DpMatcher *matcher;
    DpRemainder whole;
    double mean_energy, median_energy; /* of the panel's fingerprints */
    Copy suspects[MOST_SUSPECTS + 1];  /* the best first */
    int n_suspects;
};

DpLineup *
dp_lineup_new (const DpPlacement *placement, const DpFrame *frame, const DpPlane *found)
{
    DpLineup lineup = {*placement, *frame, found,
                       g_ptr_array_new_with_free_func ((GDestroyNotify) dp_plane_free),
                       .waiting = g_array_new (FALSE, FALSE, sizeof (Copy))};
    return g_memdup2 (&lineup, sizeof lineup);
}

void
dp_lineup_free (DpLineup *lineup)
{
    if (!lineup)
        return;
    for (int i = 0; i < lineup->n_suspects; i++)
        dp_fingerprint_clear (&lineup->suspects[i].fingerprint);
    dp_remainder_clear (&lineup->whole);
    dp_matcher_free (lineup->matcher);
    g_array_unref (lineup->waiting);
    g_ptr_array_unref (lineup->panel);
    g_free (lineup);
}

/* Gives the share that an innocent copy may have on average. The panel's mean holds a little of
 * each mark, and a picture with none of them resembles the faintest copy, and any copy outside the
 * panel. A copy with more energy than the others may have pilots that they lack, and that an
 * unlisted copy has. Of two copies, either may be such a one. */
static double
find_allowance (const DpLineup *lineup, const Copy *copy)
{
    double n = lineup->panel->len, energy = copy->fingerprint.energy;
    if (n < 3)
        return MOST_COMMON_SHARE;
    gboolean is_seated = copy->seat >= 0;
    double faint =
        is_seated ? (lineup->mean_energy - energy) / (n - 2) : lineup->mean_energy / (n - 1);
    double usual = lineup->median_energy * (is_seated ? 1 : (n + 1) / (n - 1));
    return MAX (faint / energy, 0) + CLAMP (1 - 1.15 * usual / energy, 0, MOST_COMMON_SHARE);
}

/* The match over its measured spread follows Student's law. Wallace's bound turns that into a
 * normal score that is never too high. @energy is the part that no other suspect explains. */
static void
give_score (const DpLineup *lineup, const Copy *copy, double share, double energy, DpSpread spread)
{
    double error = sqrt (spread.variance / (energy * energy) + SHARE_ERROR * SHARE_ERROR);
    double t = (share - find_allowance (lineup, copy)) / error;
    copy->verdict->share = share;
    copy->verdict->score =
        copysign (sqrt ((spread.freedom - 0.5) * log1p (t * t / spread.freedom)), t);
}

/* Takes the copy's fingerprint. */
static void
screen (DpLineup *lineup, Copy copy)
{
    const DpFingerprint *print = &copy.fingerprint;
    if (print->energy > 1e-6) {
        double match = dp_matcher_dot (lineup->matcher, lineup->whole.plane, print->plane);
        give_score (lineup, &copy, match / print->energy, print->energy,
                    dp_matcher_spread (lineup->matcher, &lineup->whole, print));
    }
    if (!(copy.verdict->score >= SUSPECT_SCORE)) {
        dp_fingerprint_clear (&copy.fingerprint);
        return;
    }
    int rank = lineup->n_suspects++;
    for (; rank > 0 && lineup->suspects[rank - 1].verdict->score < copy.verdict->score; rank--)
        lineup->suspects[rank] = lineup->suspects[rank - 1];
    lineup->suspects[rank] = copy;
    if (lineup->n_suspects > MOST_SUSPECTS)
        dp_fingerprint_clear (&lineup->suspects[--lineup->n_suspects].fingerprint);
}

static int
compare_numbers (const void *a, const void *b)
{
    return (*(const double *) a > *(const double *) b) -
           (*(const double *) a < *(const double *) b);
}

static void
close_panel (DpLineup *lineup)
{
    guint n = lineup->panel->len;
    DpMatcher *matcher = lineup->matcher =
        dp_matcher_new (lineup->panel, &lineup->placement, &lineup->frame, lineup->found);
    lineup->whole = dp_remainder_new (matcher, dp_plane_copy (dp_matcher_found (matcher)));
    double energies[PANEL_SIZE];
    for (guint i = 0; i < n; i++) {
        energies[i] = dp_matcher_energy (matcher, lineup->panel->pdata[i]);
        lineup->mean_energy += energies[i] / n;
    }
    qsort (energies, n, sizeof *energies, compare_numbers);
    lineup->median_energy = energies[(n - 1) / 2];
    for (guint i = 0; i < lineup->waiting->len; i++) {
        Copy copy = g_array_index (lineup->waiting, Copy, i);
        copy.fingerprint = dp_fingerprint_new (matcher, lineup->panel->pdata[copy.seat]);
        screen (lineup, copy);
    }
}

static int
find_seat (const DpLineup *lineup, const DpPlane *view)
{
    for (guint i = 0; i < lineup->panel->len; i++) {
        const DpPlane *seated = lineup->panel->pdata[i];
        if (memcmp (seated->data, view->data, dp_plane_area (view) * sizeof (float)) == 0)
            return (int) i;
    }
    return -1;
}

void
dp_lineup_add (DpLineup *lineup, DpPlane *view, DpVerdict *verdict)
{
    g_autoptr (DpPlane) owned = view;
    Copy copy = {verdict, .seat = find_seat (lineup, view)};
    *verdict = (DpVerdict){.score = NAN, .share = NAN};
    if (lineup->matcher) {
        copy.fingerprint = dp_fingerprint_new (lineup->matcher, view);
        screen (lineup, copy);
        return;
    }
    if (copy.seat < 0) {
        copy.seat = (int) lineup->panel->len;
        g_ptr_array_add (lineup->panel, g_steal_pointer (&owned));
    }
    g_array_append_val (lineup->waiting, copy);
    if (lineup->panel->len == PANEL_SIZE)
        close_panel (lineup);
}

/* Gives the variance of the matches of the panel's other copies, or 0 if they are too few. It is
 * large if they fall into families, such as those of two lengths of message. */
static double
measure_peers (const DpLineup *lineup, const DpRemainder *remainder)
{
    gboolean is_suspect[PANEL_SIZE] = {0};
    for (int i = 0; i < lineup->n_suspects; i++)
        if (lineup->suspects[i].seat >= 0)
            is_suspect[lineup->suspects[i].seat] = TRUE;
    double sum = 0, squares = 0, count = 0;
    for (guint i = 0; i < lineup->panel->len; i++) {
        if (is_suspect[i])
            continue;
        g_autoptr (DpPlane) difference = dp_plane_copy (lineup->panel->pdata[i]);
        dp_plane_add (difference, lineup->panel->pdata[0], -1);
        double match =
            dp_dot (remainder->filter->data, difference->data, dp_plane_area (difference));
        sum += match;
        squares += match * match;
        count++;
    }
    return count < LEAST_PEERS ? 0 : (squares - sum * sum / count) / (count - 1);
}

/* The products of the suspects' fingerprints, and in the last column their matches. */
typedef double Products[MOST_SUSPECTS][MOST_SUSPECTS + 1];

/* Fits the found picture with the suspect @own and the others, each twin counted once. */
static void
judge (DpLineup *lineup, Products products, int own)
{
    int members[MOST_SUSPECTS] = {own}, n = 1;
    for (int i = 0; i < lineup->n_suspects; i++) {
        gboolean is_new = TRUE;
        for (int j = 0; j < n; j++)
            is_new &= products[i][members[j]] <
                      TWIN_CORRELATION * sqrt (products[i][i] * products[members[j]][members[j]]);
        if (is_new)
            members[n++] = i;
    }
    double shares[MOST_SUSPECTS * (MOST_SUSPECTS + 1)], inverse[G_N_ELEMENTS (shares)];
    for (int a = 0; a < n; a++) {
        for (int b = 0; b < n; b++)
            inverse[a * (n + 1) + b] = shares[a * (n + 1) + b] =
                products[members[a]][members[b]] * (a == b ? 1 + 1e-6 : 1);
        shares[a * (n + 1) + n] = products[members[a]][MOST_SUSPECTS];
        inverse[a * (n + 1) + n] = a == 0;
    }
    dp_solve_normal (shares, n);
    dp_solve_normal (inverse, n);

    DpPlane *rest = dp_plane_copy (lineup->whole.plane);
    for (int a = 0; a < n; a++)
        dp_plane_add (rest, lineup->suspects[members[a]].fingerprint.plane,
                      (float) -shares[a * (n + 1) + n]);
    g_auto (DpRemainder) remainder = dp_remainder_new (lineup->matcher, rest);
    const Copy *copy = &lineup->suspects[own];
    DpSpread spread = dp_matcher_spread (lineup->matcher, &remainder, &copy->fingerprint);
    double energy = 1 / inverse[n];
    spread.variance = MAX (spread.variance, measure_peers (lineup, &remainder)) * energy /
                      copy->fingerprint.energy;
    give_score (lineup, copy, shares[n], energy, spread);
    copy->verdict->is_suspect = TRUE;
    copy->verdict->map = dp_matcher_map (lineup->matcher, &copy->fingerprint);
}

double
dp_lineup_finish (DpLineup *lineup)
{
    if (lineup->panel->len < 2)
        return 1;
    if (!lineup->matcher)
        close_panel (lineup);
    Products products;
    for (int a = 0; a < lineup->n_suspects; a++) {
        const DpPlane *plane = lineup->suspects[a].fingerprint.plane;
        for (int b = 0; b <= a; b++)
            products[a][b] = products[b][a] =
                dp_matcher_dot (lineup->matcher, plane, lineup->suspects[b].fingerprint.plane);
        products[a][MOST_SUSPECTS] = dp_matcher_dot (lineup->matcher, plane, lineup->whole.plane);
    }
    for (int own = 0; own < lineup->n_suspects; own++)
        judge (lineup, products, own);
    return dp_matcher_seen (lineup->matcher);
}

double
dp_threshold (double chance, guint n_copies)
{
    double low = 0, high = 40;
    for (int step = 0; step < 50; step++) {
        double middle = (low + high) / 2;
        if (MAX (n_copies, 1) * erfc (middle / G_SQRT2) / 2 > chance)
            low = middle;
        else
            high = middle;
    }
    return high;
}
