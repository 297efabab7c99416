/* The kinds of damage take their turns within one allowance of work. What the pixels show plainly
 * comes first, and then what only the mark can tell:
 *
 *   a sure seam --> clear frames --> shaved edges --> faint frames --> possible seams
 */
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

/* Work is counted in units of about a millisecond, from sizes alone. A look at a cutout costs some
 * for each megapixel that it reads, and more for each that is left to transform after shrinking.
 * A larger picture counts as one of MOST_COUNTED megapixels, so it gets the same few looks. */
#define ALLOWANCE 185
#define LOOK_COST 4
#define READING_COST 1.5
#define TRANSFORM_COST 10
#define MOST_TRANSFORMED 2.3
#define MOST_COUNTED 12
/* These come on top of a look. */
#define SEAM_COST 10
#define BLURRED_COST 25
#define SHAVED_COST 115
/* Up to this many pixels, shaved edges are looked for even if frames have used up the allowance. */
#define ALWAYS_SHAVED_AREA 6e6

typedef struct {
    DpSearch *search;
    const DpPlane *luma;
    double spent;
} Reframer;

static gboolean
spend (Reframer *reframer, const DpArea *area, double extra)
{
    double megapixels = MIN (dp_area_count (area) / 1e6, MOST_COUNTED);
    double cost = extra + LOOK_COST + READING_COST * megapixels +
                  TRANSFORM_COST * MIN (megapixels, MOST_TRANSFORMED);
    if (reframer->spent + cost > ALLOWANCE)
        return FALSE;
    reframer->spent += cost;
    return TRUE;
}

static DpGridReader
make_reader (const Reframer *reframer)
{
    return (DpGridReader){reframer->search, .least_coherence = LEAST_COHERENCE};
}

/* Completes the finding. Takes @words, which go before those of the plain reader. */
static gboolean
report (const Reframer *reframer, DpArea area, char *words)
{
    DpFinding *finding = &reframer->search->finding;
    g_autofree char *first = words, *rest = finding->correction;
    finding->correction = g_strjoin (", ", first, rest, NULL);
    finding->region = area;
    ((DpGridLocation *) finding->location)->reframed = area;
    return TRUE;
}

/* A window is framed if it leaves out some of the picture, and else shaved. */
static gboolean
report_window (const Reframer *reframer, const DpWindow *window, gboolean may_be_framed)
{
    const DpSpan *across = &window->across, *down = &window->down;
    int width = reframer->luma->width, height = reframer->luma->height;
    int left = (int) lround (across->start), top = (int) lround (down->start);
    int right = width - (int) lround (across->start + across->length);
    int bottom = height - (int) lround (down->start + down->length);
    DpArea area = {MAX (left, 0), MAX (top, 0), width - MAX (left, 0) - MAX (right, 0),
                   height - MAX (top, 0) - MAX (bottom, 0)};
    if (may_be_framed && (area.width < width || area.height < height))
        return report (
            reframer, area,
            g_strdup_printf ("framed (%dx%d+%d+%d)", area.width, area.height, area.left, area.top));
    return report (reframer, (DpArea){0, 0, width, height},
                   g_strdup_printf ("shaved (left %d top %d right %d bottom %d)", MAX (-left, 0),
                                    MAX (-top, 0), MAX (-right, 0), MAX (-bottom, 0)));
}

/* A resize rounds the sides, which may take a shape into the next class of aspects. */
static gboolean
read_scaled (DpGridReader *reader, const DpCutout *cutout)
{
    DpWindow window = dp_window_of_area (&cutout->known);
    g_autoptr (DpPlane) spectrum = dp_cutout_spectrum (cutout, &window);
    int width = cutout->known.width, height = cutout->known.height;
    for (int aspect = dp_aspect_of (width - 1, height + 1);
         aspect <= dp_aspect_of (width + 1, height - 1); aspect++)
        if (dp_grid_read_scaled (reader, spectrum, aspect))
            return TRUE;
    return FALSE;
}

static gboolean
read_native (DpGridReader *reader, const DpCutout *cutout)
{
    g_autoptr (DpPlane) luma = dp_cutout_copy (cutout, &cutout->known);
    return dp_grid_read_native (reader, luma);
}

static gboolean
try_seams (Reframer *reframer, const GArray *cutouts)
{
    DpGridReader reader = make_reader (reframer);
    for (guint i = 0; i < cutouts->len; i++) {
        const DpCutout *cutout = &g_array_index (cutouts, DpCutout, i);
        if (spend (reframer, &cutout->known, SEAM_COST) &&
            (read_scaled (&reader, cutout) || read_native (&reader, cutout)))
            return report (reframer, cutout->known,
                           g_strdup_printf ("edge blocks moved (%d columns and %d rows)",
                                            cutout->moved_columns, cutout->moved_rows));
    }
    return FALSE;
}

static gboolean
try_frames (Reframer *reframer, const GArray *borders, gboolean clear)
{
    DpGridReader reader = make_reader (reframer);
    int n_blurred = 0;
    for (guint i = 0; i < borders->len; i++) {
        const DpBorder *border = &g_array_index (borders, DpBorder, i);
        DpCutout cutout = {reframer->luma, .known = border->area};
        DpWindow window = dp_window_of_area (&border->area), blocks;
        if (border->is_clear != clear || !spend (reframer, &border->area, 0))
            continue;
        if (read_scaled (&reader, &cutout) ||
            dp_native_read_shifted (&reader, &cutout, FALSE, &blocks) ||
            (n_blurred++ < MOST_BLURRED && spend (reframer, &border->area, BLURRED_COST) &&
             dp_scaled_read_blurred (&reader, &cutout, &window)))
            return report_window (reframer, &window, TRUE);
    }
    return FALSE;
}

static gboolean
try_shaved (Reframer *reframer)
{
    const DpPlane *luma = reframer->luma;
    DpGridReader reader = make_reader (reframer);
    DpCutout cutout = {luma, .known = {0, 0, luma->width, luma->height}};
    DpWindow window;
    return (spend (reframer, &cutout.known, SHAVED_COST) ||
            dp_area_count (&cutout.known) <= ALWAYS_SHAVED_AREA) &&
           (dp_scaled_read_shaved (&reader, &cutout, &window) ||
            dp_native_read_shifted (&reader, &cutout, TRUE, &window)) &&
           report_window (reframer, &window, FALSE);
}

/* A scaled mark in a clear frame is the only kind that can be erased where it lies. */
static gboolean
try_clear_frames (Reframer *reframer)
{
    DpGridReader reader = make_reader (reframer);
    g_autoptr (GArray) borders = dp_borders_find (reframer->luma, MOST_FRAMES);
    for (guint i = 0; i < borders->len; i++) {
        const DpBorder *border = &g_array_index (borders, DpBorder, i);
        DpWindow window = dp_window_of_area (&border->area);
        if (border->is_clear && spend (reframer, &border->area, 0) &&
            read_scaled (&reader, &(DpCutout){reframer->luma, .known = border->area}))
            return report_window (reframer, &window, TRUE);
    }
    return FALSE;
}

gboolean
dp_grid_search_reframed (DpSearch *search)
{
    Reframer reframer = {search, .luma = dp_planes_luma (search->planes)};
    if (MIN (reframer.luma->width, reframer.luma->height) < DP_LEAST_FRAMED_SIDE)
        return FALSE;

    if (search->effort == DP_EFFORT_FLAT)
        return try_clear_frames (&reframer);

    gboolean is_sure;
    g_autoptr (GArray) seams = dp_seams_find (reframer.luma, &is_sure);
    if (is_sure && try_seams (&reframer, seams))
        return TRUE;
    g_autoptr (GArray) borders = dp_borders_find (reframer.luma, MOST_FRAMES);
    return try_frames (&reframer, borders, TRUE) || try_shaved (&reframer) ||
           try_frames (&reframer, borders, FALSE) || (!is_sure && try_seams (&reframer, seams));
}
