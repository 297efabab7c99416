/* A simulated phone photo of a screen or of a print. No real capture has checked this model.
 *
 *   picture -> screen or paper -> pose and lens -> defocus -> lighting -> sensor -> JPEG
 *
 * Up to the sensor, the samples are linear light, from 0 to 1. */
#include "attack/backdrop.h"
#include "attack/step.h"
#include "base/memory.h"
#include "dsp/clones.h"
#include "dsp/warp.h"

#include <math.h>

#define DISPLAY_GAMMA 2.2F
/* A screen has stripes of red, green and blue, and dark lines between its rows. The lens lets this
 * much of each through, and they beat against the sensor's own grid. */
#define STRIPE_DEPTH 0.03F
#define ROW_DEPTH 0.02F
/* Ink spreads by this many pixels, has grain, and reaches neither black nor white. */
#define INK_SPREAD 0.7
#define INK_GRAIN 0.02F
#define INK_BLACK 0.03F
#define PAPER_WHITE 0.88F
#define BACKDROP_LIGHT 0.4F

#define SENSOR_LONG 1600
#define SENSOR_SHORT 1200
#define DISTANCE 1.4 /* in longer sides of the picture */
#define MOST_TILT_DEGREES 25.0
#define MOST_ROLL_DEGREES 8.0
#define LEAST_FILL 0.6 /* of the frame's side */
#define MOST_FILL 0.8
#define MOST_OFF_CENTRE 0.04
#define BARREL 0.01 /* at the middle of the frame's shorter edges */
#define DEFOCUS 1.0

#define MOST_LIGHT_SLOPE 0.2
#define FLARE 0.004F
#define NOISE_LEVELS 2.5F
#define SHARPENING 0.6F
#define SHARPENING_RADIUS 1.5
#define QUALITY 90

#define N_TONES 4096
#define WORKING_BYTES ((guint64) SENSOR_LONG * SENSOR_SHORT * 48)

typedef struct {
    int width, height; /* of the sensor */
    double complex picture_centre, frame_centre, aim;
    double picture_side, focal_length;
    double axes[3][3]; /* the picture's right, down and normal, as the camera sees them */
} Pose;

static double
draw_between (DpStream *stream, double least, double most)
{
    return least + (most - least) * dp_stream_uniform (stream);
}

/* Tilts the picture about a line in its plane, and rolls it about the camera's axis. */
static void
draw_axes (Pose *pose, DpStream *stream)
{
    double tilt = MOST_TILT_DEGREES * G_PI / 180 * sqrt ((double) dp_stream_uniform (stream));
    double complex away = cexp (I * draw_between (stream, 0, 2 * G_PI));
    double complex roll = cexp (I * MOST_ROLL_DEGREES * G_PI / 180 * draw_between (stream, -1, 1));

    for (int i = 0; i < 3; i++) {
        double complex flat = i == 0 ? 1 : i == 1 ? I : 0;
        double along = creal (flat * conj (away)), depth = i == 2;
        flat = roll * (flat + away * (along * (cos (tilt) - 1) - depth * sin (tilt)));
        pose->axes[i][0] = creal (flat);
        pose->axes[i][1] = cimag (flat);
        pose->axes[i][2] = along * sin (tilt) + depth * cos (tilt);
    }
}

static Pose
draw_pose (const DpRaster *shown, DpStream *stream)
{
    gboolean is_wide = shown->width >= shown->height;
    Pose pose = {is_wide ? SENSOR_LONG : SENSOR_SHORT, is_wide ? SENSOR_SHORT : SENSOR_LONG,
                 .picture_centre = (shown->width - 1 + I * (shown->height - 1)) / 2.0,
                 .picture_side = MAX (shown->width, shown->height)};
    double least[2] = {0}, most[2] = {0};

    draw_axes (&pose, stream);
    for (int corner = 0; corner < 4; corner++) {
        double u = (corner & 1 ? 0.5 : -0.5) * shown->width / pose.picture_side;
        double v = (corner & 2 ? 0.5 : -0.5) * shown->height / pose.picture_side;
        double depth = DISTANCE + u * pose.axes[0][2] + v * pose.axes[1][2];
        for (int i = 0; i < 2; i++) {
            double seen = (u * pose.axes[0][i] + v * pose.axes[1][i]) / depth;
            least[i] = MIN (least[i], seen);
            most[i] = MAX (most[i], seen);
        }
    }
    pose.focal_length = draw_between (stream, LEAST_FILL, MOST_FILL) *
                        MIN (pose.width / (most[0] - least[0]), pose.height / (most[1] - least[1]));
    pose.frame_centre = (pose.width - 1 + I * (pose.height - 1)) / 2.0;
    pose.aim = pose.focal_length * (least[0] + most[0] + I * (least[1] + most[1])) / 2;
    pose.aim += pose.width * MOST_OFF_CENTRE * draw_between (stream, -1, 1);
    pose.aim += I * pose.height * MOST_OFF_CENTRE * draw_between (stream, -1, 1);
    return pose;
}

/* Follows the ray from a point of the sensor, through the lens, to the picture. */
static double complex
trace_ray (double complex point, gconstpointer data)
{
    const Pose *pose = data;
    double complex offset = point - pose->frame_centre;
    double radius_squared = creal (offset) * creal (offset) + cimag (offset) * cimag (offset);
    double swell = 1 + BARREL * radius_squared * 4 / SENSOR_LONG / SENSOR_LONG;
    double complex ray = (offset * swell + pose->aim) / pose->focal_length;
    double along[3];

    for (int i = 0; i < 3; i++)
        along[i] =
            creal (ray) * pose->axes[i][0] + cimag (ray) * pose->axes[i][1] + pose->axes[i][2];
    if (along[2] <= 0) /* past the horizon */
        return INFINITY;
    double length = pose->axes[2][2] / along[2];
    return pose->picture_centre +
           pose->picture_side * DISTANCE *
               (length * along[0] - pose->axes[0][2] + I * (length * along[1] - pose->axes[1][2]));
}

static DpPlane *
channel_light (const DpRaster *raster, int channel)
{
    DpPlane *light = dp_plane_new (raster->width, raster->height);
    float lights[256];

    for (int level = 0; level < 256; level++)
        lights[level] = powf ((float) level / 255, DISPLAY_GAMMA);
    for (gsize i = 0; i < dp_plane_area (light); i++)
        light->data[i] = lights[raster->data[3 * i + channel]];
    return light;
}

static DpPlane *
print_channel (const DpRaster *shown, int channel, DpStream *stream)
{
    g_autoptr (DpPlane) light = channel_light (shown, channel);
    DpPlane *paper = dp_plane_blur (light, INK_SPREAD);
    float *grain = light->data;

    dp_stream_gaussian (stream, grain, dp_plane_area (paper));
    for (gsize i = 0; i < dp_plane_area (paper); i++)
        paper->data[i] =
            INK_BLACK + (PAPER_WHITE - INK_BLACK) * paper->data[i] * (1 + INK_GRAIN * grain[i]);
    return paper;
}

/* A triangular wave of period 1, whose fundamental is the cosine. */
static inline float
ripple (double phase)
{
    return (float) (G_PI * G_PI / 8 * (4 * fabs (phase - floor (phase) - 0.5) - 1));
}

static void
add_moire (DpPlane *seen, const Pose *pose, int channel)
{
    for (int y = 0; y < seen->height; y++) {
        float *row = dp_plane_row (seen, y);
        for (int x = 0; x < seen->width; x++) {
            if (row[x] == 0)
                continue;
            double complex at = trace_ray (x + I * y, pose);
            if (isfinite (creal (at)))
                row[x] *= 1 + STRIPE_DEPTH * ripple (creal (at) + (1 - channel) / 3.0) +
                          ROW_DEPTH * ripple (cimag (at));
        }
    }
}

typedef struct {
    const DpRaster *shown;
    DpMedium medium;
    DpStream *stream;
    Pose pose;
    const DpPlane *cover;     /* the share of each sample that sees the picture */
    double complex slope;     /* of the lighting, from the frame's centre to its edges */
    float tones[N_TONES + 1]; /* the sensor's levels, by the square root of the light */
} Shot;

/* Gives the light of one channel as it reaches the sensor. */
static DpPlane *
focus_channel (const Shot *shot, const DpRaster *backdrop, int channel)
{
    g_autoptr (DpPlane) source = shot->medium == DP_MEDIUM_PRINT
                                     ? print_channel (shot->shown, channel, shot->stream)
                                     : channel_light (shot->shown, channel);
    g_autoptr (DpPlane) seen =
        dp_plane_warp (source, backdrop->width, backdrop->height,
                       &(DpWarp){trace_ray, &shot->pose, DP_BEYOND_FILL, 0, DP_WARP_ROBIDOUX});
    g_autoptr (DpPlane) behind = channel_light (backdrop, channel);

    if (shot->medium == DP_MEDIUM_SCREEN)
        add_moire (seen, &shot->pose, channel);
    for (gsize i = 0; i < dp_plane_area (seen); i++)
        seen->data[i] += BACKDROP_LIGHT * (1 - shot->cover->data[i]) * behind->data[i];
    return dp_plane_blur (seen, DEFOCUS);
}

/* Turns @light into noisy levels, under uneven lighting and with the channel's own exposure. */
static void
expose (const Shot *shot, DpPlane *light)
{
    float exposure = (float) draw_between (shot->stream, 0.85, 1.05);
    float step = (float) (2 * creal (shot->slope) / light->width);
    g_autofree float *noise = g_new (float, light->width);

    for (int y = 0; y < light->height; y++) {
        float *row = dp_plane_row (light, y);
        float start =
            (float) (1 - creal (shot->slope) + cimag (shot->slope) * (2.0 * y / light->height - 1));
        dp_stream_gaussian (shot->stream, noise, light->width);
        for (int x = 0; x < light->width; x++) {
            float caught = row[x] * exposure * (start + step * (float) x) + FLARE;
            row[x] = shot->tones[(int) (N_TONES * sqrtf (CLAMP (caught, 0, 1)))] +
                     NOISE_LEVELS * noise[x];
        }
    }
}

static void
store_sharpened (const DpPlane *levels, const DpRaster *photo, int channel)
{
    g_autoptr (DpPlane) soft = dp_plane_blur (levels, SHARPENING_RADIUS);

    for (gsize i = 0; i < dp_plane_area (levels); i++)
        photo->data[3 * i + channel] =
            dp_round_to_byte (levels->data[i] + SHARPENING * (levels->data[i] - soft->data[i]));
}

static DpPlane *
find_cover (const DpRaster *shown, const Pose *pose)
{
    g_autoptr (DpPlane) ones = dp_plane_new (shown->width, shown->height);

    for (gsize i = 0; i < dp_plane_area (ones); i++)
        ones->data[i] = 1;
    return dp_plane_warp (ones, pose->width, pose->height,
                          &(DpWarp){trace_ray, pose, DP_BEYOND_FILL, 0, DP_WARP_ROBIDOUX});
}

static DpRaster *
take_photo (const DpRaster *shown, const DpStep *step, GError **error)
{
    Shot shot = {shown, (DpMedium) step->value, step->stream,
                 .pose = draw_pose (shown, step->stream)};
    DpRaster *photo = dp_raster_new (shot.pose.width, shot.pose.height, 3, 8, error);

    if (!photo)
        return NULL;
    g_autoptr (DpPlane) cover = find_cover (shown, &shot.pose);
    double gamma = draw_between (step->stream, 1.9, 2.4);
    shot.cover = cover;
    shot.slope = MOST_LIGHT_SLOPE * draw_between (step->stream, -1, 1);
    shot.slope += I * MOST_LIGHT_SLOPE * draw_between (step->stream, -1, 1);
    for (int i = 0; i <= N_TONES; i++)
        shot.tones[i] = (float) (255 * pow ((double) i / N_TONES, 2 / gamma));

    /* Each channel of the backdrop is replaced by that of the photo. */
    dp_backdrop_paint (photo, step->stream);
    for (int channel = 0; channel < 3; channel++) {
        g_autoptr (DpPlane) light = focus_channel (&shot, photo, channel);
        expose (&shot, light);
        store_sharpened (light, photo, channel);
    }
    return photo;
}

DpImage *
dp_step_camera (const DpImage *image, const DpStep *step, GError **error)
{
    const DpRaster *pixels = dp_image_raster (image, error);
    g_autoptr (DpRaster) opaque = pixels ? dp_raster_convert (pixels, 3, 255, error) : NULL;
    DpStep fit = {step->type, .value = DP_CAMERA_SHOWN_SIDE};
    g_autoptr (DpRaster) shown = opaque ? dp_step_fit (opaque, &fit, error) : NULL;

    if (!shown || !dp_memory_check (WORKING_BYTES, "simulate a camera", error))
        return NULL;
    g_autoptr (DpImage) photo = dp_image_new_from_raster (take_photo (shown, step, error), NULL);
    return photo ? dp_step_jpeg (photo, &(DpStep){step->type, .value = QUALITY}, error) : NULL;
}
