#include "extract/grid/reframed.h"

#include "extract/grid/borders.h"
#include "extract/grid/native-edges.h"
#include "extract/grid/scaled-edges.h"
#include "extract/grid/seams.h"

#include <math.h>

/* So many views are tried that chance would often pass the plain search's bar for a header. */
#define LEAST_COHERENCE 0.35

#define MOST_FRAMES 8
/* So many of them are also tried with their edges between pixels. */
#define MOST_BLURRED 2

/* A look at a cutout costs its pixels and this many more. A kind of damage gets its first look
 * whatever that costs, and others as long as they stay within its allowance. */
#define LOOK_PIXELS 2e6
#define SEAM_ALLOWANCE 16e6
#define FRAME_ALLOWANCE 22e6

static gboolean
can_afford (const DpArea *area, double allowance, double *spent)
{
    double total = *spent + dp_area_count (area) + LOOK_PIXELS;
    if (*spent > 0 && total > allowance)
        return FALSE;
    *spent = total;
    return TRUE;
}

/* Completes the finding. Takes @words, which say what was undone before the plain reader's part. */
static gboolean
report (DpSearch *search, DpArea area, char *words)
{
    DpFinding *finding = &search->finding;
    g_autofree char *first = words, *rest = finding->correction;
    finding->correction = g_strjoin (", ", first, rest, NULL);
    finding->layout = DP_LAYOUT_GRID;
    finding->margin_db = MIN (finding->margin_db, DP_MAX_MARGIN_DB);
    ((DpGridLocation *) finding->location)->reframed = area;
    return TRUE;
}

static gboolean
read_scaled (DpGridReader *reader, const DpCutout *cutout)
{
    DpWindow window = dp_window_of_area (&cutout->known);
    g_autoptr (DpPlane) spectrum = dp_cutout_spectrum (cutout, &window);
    return dp_grid_read_scaled (reader, spectrum,
                                dp_aspect_of (cutout->known.width, cutout->known.height));
}

static gboolean
read_native (DpGridReader *reader, const DpCutout *cutout)
{
    g_autoptr (DpPlane) luma = dp_cutout_copy (cutout, &cutout->known);
    return dp_grid_read_native (reader, luma);
}

static gboolean
try_seams (DpGridReader *reader, const DpPlane *luma)
{
    g_autoptr (GArray) cutouts = dp_seams_find (luma);
    double spent = 0;
    for (guint i = 0; i < cutouts->len; i++) {
        const DpCutout *cutout = &g_array_index (cutouts, DpCutout, i);
        if (can_afford (&cutout->known, SEAM_ALLOWANCE, &spent) &&
            (read_scaled (reader, cutout) || read_native (reader, cutout)))
            return report (reader->search, cutout->known,
                           g_strdup_printf ("edge blocks moved (%d columns and %d rows)",
                                            cutout->moved_columns, cutout->moved_rows));
    }
    return FALSE;
}

static gboolean
report_frame (DpSearch *search, DpArea area)
{
    return report (
        search, area,
        g_strdup_printf ("framed (%dx%d+%d+%d)", area.width, area.height, area.left, area.top));
}

/* Gives the pixels of @luma that lie mostly in @window. */
static DpArea
round_window (const DpWindow *window, const DpPlane *luma)
{
    const DpSpan *across = &window->across, *down = &window->down;
    int left = MAX ((int) lround (across->start), 0), top = MAX ((int) lround (down->start), 0);
    int right = MIN ((int) lround (across->start + across->length), luma->width);
    int bottom = MIN ((int) lround (down->start + down->length), luma->height);
    return (DpArea){left, top, right - left, bottom - top};
}

static gboolean
try_frames (DpGridReader *reader, const DpPlane *luma)
{
    g_autoptr (GArray) areas = dp_borders_find (luma, MOST_FRAMES);
    double spent = 0;
    for (guint i = 0; i < areas->len; i++) {
        DpCutout cutout = {luma, .known = g_array_index (areas, DpArea, i)};
        DpWindow window;
        g_debug ("DBG frame %dx%d+%d+%d", cutout.known.width, cutout.known.height,
                 cutout.known.left, cutout.known.top);
        if (!can_afford (&cutout.known, FRAME_ALLOWANCE, &spent))
            continue;
        if (read_scaled (reader, &cutout) ||
            dp_native_read_shifted (reader, &cutout, FALSE, &window))
            return report_frame (reader->search, cutout.known);
        if (i < MOST_BLURRED && can_afford (&cutout.known, FRAME_ALLOWANCE, &spent) && dp_scaled_read_blurred (reader, &cutout, &window))
            return report_frame (reader->search, round_window (&window, luma));
    }
    return FALSE;
}

static int
count_lost (double pixels)
{
    return MAX ((int) lround (pixels), 0);
}

static gboolean
try_shaved (DpGridReader *reader, const DpPlane *luma)
{
    DpCutout cutout = {luma, .known = {0, 0, luma->width, luma->height}};
    DpWindow window;
    if (!dp_scaled_read_shaved (reader, &cutout, &window) &&
        !dp_native_read_shifted (reader, &cutout, TRUE, &window))
        return FALSE;

    const DpSpan *across = &window.across, *down = &window.down;
    return report (reader->search, cutout.known,
                   g_strdup_printf ("shaved (left %d top %d right %d bottom %d)",
                                    count_lost (-across->start), count_lost (-down->start),
                                    count_lost (across->start + across->length - luma->width),
                                    count_lost (down->start + down->length - luma->height)));
}

gboolean
dp_grid_search_reframed (DpSearch *search)
{
    static gboolean (*const kinds[]) (DpGridReader *, const DpPlane *) = {try_seams, try_frames,
                                                                          try_shaved};
    G_STATIC_ASSERT (G_N_ELEMENTS (kinds) * DP_GRID_MOST_DECODINGS == DP_REFRAMED_MOST_ENVELOPES);

    const DpPlane *luma = dp_planes_luma (search->planes);
    if (MIN (luma->width, luma->height) < DP_LEAST_FRAMED_SIDE)
        return FALSE;
    for (gsize i = 0; i < G_N_ELEMENTS (kinds); i++) {
        gint64 t0 = g_get_monotonic_time (); // DBG
        if (kinds[i](&(DpGridReader){search, .least_coherence = LEAST_COHERENCE}, luma))
            return TRUE;
        g_debug ("DBG kind %d %.1f ms", (int) i, (g_get_monotonic_time () - t0) / 1e3);
    }
    return FALSE;
}
