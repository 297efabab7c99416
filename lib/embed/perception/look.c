/* The figures here are a regression on butteraugli's distances, of photos of 0.3 and 3 megapixels
 * with band-limited noise added. It leaves an error of about 6%. */
#include "embed/perception/look.h"

#include "embed/perception/mask.h"

#include <math.h>

#define VISIBILITY_PER_LEVEL 1.54
#define TYPICAL_WAVE 7.0
#define WAVE_EXPONENT 0.6
#define DETAIL_EXPONENT (-0.55F)

/* A change is measured at half its size, and at most on this many samples. */
#define MOST_SAMPLES 2e6
/* Long waves count more: the change is weighed as a sum of itself and two blurs. */
static const struct {
    double sigma;
    float weight;
} blurs[] = {{0.6, 0.58F}, {1.7, 0.62F}};
#define SHARP_WEIGHT 0.52F

/* In a drawing, at least this share of the pixels have just the luma of the one above and the one
 * below. So many rows are looked at. */
#define BLANK_SHARE 0.6
#define SAMPLED_ROWS 128
/* Brightening by 5% clips the levels from this one up. */
#define WHITE_LEVEL 243
#define WHITE_SHARE 0.2

float
dp_look_sensitivity (float detail, float level)
{
    return powf (1 + detail, DETAIL_EXPONENT) * (0.45F + 0.55F * dp_ramp (level, 5, 80)) *
           (1 - 0.2F * dp_ramp (level, 160, 230));
}

double
dp_look_predict (double wave, double exposure)
{
    return VISIBILITY_PER_LEVEL * pow (wave / TYPICAL_WAVE, WAVE_EXPONENT) * exposure;
}

static DpPlane *
shrink (const DpImage *image)
{
    DpBands luma = dp_image_luma_bands (image);
    double scale = MIN (sqrt (MOST_SAMPLES / luma.width / luma.height), 0.5);
    return dp_bands_resize (&luma, (int) ceil (scale * luma.width),
                            (int) ceil (scale * luma.height), DP_FILTER_LANCZOS);
}

double
dp_look_measure (const DpImage *before, const DpImage *after)
{
    g_autoptr (DpPlane) luma = shrink (before);
    g_autoptr (DpPlane) change = shrink (after);
    dp_plane_add (change, luma, -1);
    g_autoptr (DpPlane) weighed = dp_plane_copy (change);
    dp_plane_scale (weighed, SHARP_WEIGHT);
    for (gsize i = 0; i < G_N_ELEMENTS (blurs); i++) {
        g_autoptr (DpPlane) blurred = dp_plane_blur (change, blurs[i].sigma);
        dp_plane_add (weighed, blurred, blurs[i].weight);
    }
    dp_plane_multiply (weighed, weighed);

    g_auto (DpGround) ground;
    dp_ground_init (&ground, luma);
    g_autoptr (DpPlane) local = dp_plane_blur (weighed, 3);
    g_autoptr (DpPlane) power =
        dp_plane_resize (local, ground.level->width, ground.level->height, DP_FILTER_BOX);
    double fourths = 0;
    for (gsize i = 0; i < dp_plane_area (power); i++) {
        double sensitivity = dp_look_sensitivity (ground.detail->data[i], ground.level->data[i]);
        fourths += pow (power->data[i] * sensitivity * sensitivity, 2);
    }
    double visibility = VISIBILITY_PER_LEVEL * pow (fourths / (double) dp_plane_area (power), 0.25);
    g_debug ("visibility %.2f", visibility);
    return visibility;
}

/* The shares of a picture's pixels that equal those above and below them, and that are white. */
typedef struct {
    double blank, white;
} Shares;

static Shares
sample_rows (const DpImage *image)
{
    int width = (int) dp_image_get_width (image), height = (int) dp_image_get_height (image);
    g_autoptr (DpPlane) rows = dp_plane_new (width, 3);
    double n_blank = 0, n_white = 0, count = 0;
    for (int y = 0; y + 3 <= height; y += 1 + height / SAMPLED_ROWS, count += width) {
        dp_image_fill_luma (image, y, rows);
        const float *above = dp_plane_row (rows, 0), *row = above + width, *below = row + width;
        for (int x = 0; x < width; x++) {
            n_blank += row[x] == above[x] && row[x] == below[x];
            n_white += row[x] >= WHITE_LEVEL;
        }
    }
    return (Shares){n_blank / count, n_white / count};
}

gboolean
dp_look_is_drawing (const DpImage *image)
{
    return sample_rows (image).blank > BLANK_SHARE;
}

gboolean
dp_look_is_largely_white (const DpImage *image)
{
    return sample_rows (image).white > WHITE_SHARE;
}
