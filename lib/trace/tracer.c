/* The public side of tracing. Copies are sorted by the picture that they show, and each picture
 * that the found one lines up with gets a lineup. */
#include "align/aligner.h"
#include "base/memory.h"
#include "trace/lineup.h"
#include "trace/overlay.h"

#include <math.h>

/* The part that was found is compared at this many samples, or fewer. */
#define MOST_SAMPLES 0.7e6
#define LEAST_SIDE 20
/* Copies of one picture have thumbnails that differ by less than this mean square, and by less than
 * this share of their variance. */
#define THUMBNAIL_SIDE 64
#define MOST_DIFFERENCE 9.0
#define MOST_RELATIVE_DIFFERENCE 0.01
#define BYTES_PER_PIXEL 12
#define WORKING_BYTES (200 << 20)

typedef struct {
    guint width, height;
    DpPlane *thumbnail;
    double tolerance;
    /* The rest is set if the found picture shows it. */
    DpImage *first;
    DpPlacement placement;
    DpFrame frame;
    DpLineup *lineup;
    double area;
} Picture;

typedef struct {
    const Picture *picture;
    DpVerdict verdict;
} Entry;

struct DpTracer {
    DpImage *found;
    DpPlane *luma;
    DpAligner *aligner;
    GPtrArray *pictures, *entries;
    gboolean is_finished;
};

static void
free_picture (gpointer data)
{
    Picture *picture = data;
    dp_plane_free (picture->thumbnail);
    dp_image_free (picture->first);
    dp_lineup_free (picture->lineup);
    g_free (picture);
}

static void
free_entry (gpointer data)
{
    Entry *entry = data;
    dp_plane_free (entry->verdict.map);
    g_free (entry);
}

static gboolean
check_memory (const DpImage *image, GError **error)
{
    guint64 area = (guint64) dp_image_get_width (image) * dp_image_get_height (image);
    return dp_memory_check (BYTES_PER_PIXEL * area + WORKING_BYTES, "compare the pictures", error);
}

DpTracer *
dp_tracer_new (const DpImage *found, GError **error)
{
    if (!check_memory (found, error))
        return NULL;
    DpTracer *tracer = g_new0 (DpTracer, 1);
    tracer->found = dp_image_ref (found);
    tracer->luma = dp_image_luma (found);
    tracer->aligner = dp_aligner_new (tracer->luma);
    tracer->pictures = g_ptr_array_new_with_free_func (free_picture);
    tracer->entries = g_ptr_array_new_with_free_func (free_entry);
    return tracer;
}

void
dp_tracer_free (DpTracer *tracer)
{
    if (!tracer)
        return;
    g_ptr_array_unref (tracer->entries);
    g_ptr_array_unref (tracer->pictures);
    dp_aligner_free (tracer->aligner);
    dp_plane_free (tracer->luma);
    dp_image_free (tracer->found);
    g_free (tracer);
}

static double
measure_variance (const DpPlane *plane)
{
    double sum = 0, area = (double) dp_plane_area (plane);
    for (gsize i = 0; i < dp_plane_area (plane); i++)
        sum += plane->data[i];
    return dp_dot (plane->data, plane->data, dp_plane_area (plane)) / area -
           sum * sum / (area * area);
}

static void
line_up (DpTracer *tracer, Picture *picture, const DpImage *copy)
{
    g_autoptr (DpPlane) luma = dp_image_luma (copy);
    if (!dp_aligner_place (tracer->aligner, luma, &picture->placement))
        return;
    DpArea area = dp_placement_shown (&picture->placement, luma, tracer->luma);
    if (MIN (area.width, area.height) < LEAST_SIDE)
        return;
    double scale = MIN (dp_placement_scale (&picture->placement, &area),
                        sqrt (MOST_SAMPLES / dp_area_count (&area)));
    picture->frame = dp_frame_of_area (&area, scale < 0.95 ? scale : 1);
    if (MIN (picture->frame.width, picture->frame.height) < LEAST_SIDE)
        return;
    picture->first = dp_image_ref (copy);
    picture->lineup = dp_lineup_new (&picture->placement, &picture->frame, tracer->luma);
}

static Picture *
find_picture (DpTracer *tracer, const DpImage *copy, GError **error)
{
    DpBands bands = dp_image_luma_bands (copy);
    g_autoptr (DpPlane) thumbnail =
        dp_bands_resize (&bands, CLAMP (bands.width / 12, 1, THUMBNAIL_SIDE),
                         CLAMP (bands.height / 12, 1, THUMBNAIL_SIDE), DP_FILTER_BOX);
    guint width = dp_image_get_width (copy), height = dp_image_get_height (copy);
    for (guint i = 0; i < tracer->pictures->len; i++) {
        Picture *picture = tracer->pictures->pdata[i];
        if (picture->width == width && picture->height == height &&
            dp_plane_mse (picture->thumbnail, thumbnail) < picture->tolerance)
            return picture;
    }
    if (!check_memory (copy, error))
        return NULL;
    Picture *picture = g_new0 (Picture, 1);
    picture->width = width;
    picture->height = height;
    picture->tolerance =
        MIN (MOST_DIFFERENCE, 1 + MOST_RELATIVE_DIFFERENCE * measure_variance (thumbnail));
    picture->thumbnail = g_steal_pointer (&thumbnail);
    g_ptr_array_add (tracer->pictures, picture);
    line_up (tracer, picture, copy);
    return picture;
}

gboolean
dp_tracer_add (DpTracer *tracer, const DpImage *copy, GError **error)
{
    if (tracer->is_finished) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID, "a finished trace takes no more copies");
        return FALSE;
    }
    const Picture *picture = find_picture (tracer, copy, error);
    if (!picture)
        return FALSE;
    Entry *entry = g_new0 (Entry, 1);
    *entry = (Entry){picture, {.score = NAN, .share = NAN}};
    g_ptr_array_add (tracer->entries, entry);
    if (picture->lineup) {
        const DpArea *area = &picture->frame.area;
        DpBands bands = dp_image_luma_bands (copy);
        dp_lineup_add (picture->lineup,
                       dp_bands_resize_part (&bands, (DpSpan){area->left, area->width},
                                             (DpSpan){area->top, area->height},
                                             picture->frame.width, picture->frame.height,
                                             DP_FILTER_LANCZOS),
                       &entry->verdict);
    }
    return TRUE;
}

void
dp_tracer_finish (DpTracer *tracer)
{
    for (guint i = 0; i < tracer->pictures->len; i++) {
        Picture *picture = tracer->pictures->pdata[i];
        g_autoptr (DpLineup) lineup = g_steal_pointer (&picture->lineup);
        if (lineup)
            picture->area = dp_lineup_finish (lineup) * dp_area_count (&picture->frame.area) /
                            picture->width / picture->height;
    }
    tracer->is_finished = TRUE;
}

static const Entry *
get_entry (const DpTracer *tracer, guint index)
{
    static const Picture none;
    static const Entry absent = {&none, {.score = NAN, .share = NAN}};
    return tracer->is_finished && index < tracer->entries->len ? tracer->entries->pdata[index]
                                                               : &absent;
}

double
dp_tracer_get_threshold (const DpTracer *tracer)
{
    return dp_threshold (DP_TRACE_FALSE_NAMING_CHANCE, tracer->entries->len);
}

gboolean
dp_tracer_is_named (const DpTracer *tracer, guint index)
{
    const DpVerdict *verdict = &get_entry (tracer, index)->verdict;
    return verdict->is_suspect && verdict->score >= dp_tracer_get_threshold (tracer);
}

double
dp_tracer_get_score (const DpTracer *tracer, guint index)
{
    return get_entry (tracer, index)->verdict.score;
}

double
dp_tracer_get_share (const DpTracer *tracer, guint index)
{
    return get_entry (tracer, index)->verdict.share;
}

double
dp_tracer_get_area (const DpTracer *tracer, guint index)
{
    return get_entry (tracer, index)->picture->area;
}

DpImage *
dp_tracer_draw_overlay (const DpTracer *tracer, guint index, GError **error)
{
    const Picture *picture = get_entry (tracer, index)->picture;
    if (!picture->first) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID, "copy %u was not lined up", index);
        return NULL;
    }
    if (!check_memory (tracer->found, error))
        return NULL;
    return dp_overlay_found (picture->first, tracer->found, &picture->placement, error);
}

DpImage *
dp_tracer_draw_match (const DpTracer *tracer, guint index, GError **error)
{
    const Entry *entry = get_entry (tracer, index);
    if (!dp_tracer_is_named (tracer, index)) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID, "copy %u is not named", index);
        return NULL;
    }
    return dp_overlay_map (entry->picture->first, &entry->picture->frame, entry->verdict.map,
                           error);
}
