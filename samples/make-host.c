/* Paints a landscape to use as a host picture: a smooth sky, hazy ridges, a lake and rough grass,
 * so that it has the mix of plain and textured areas that photos have.
 *
 *   cc make-host.c $(pkg-config --cflags --libs dirtypaper) -lm -o make-host
 *   ./make-host OUT.png [WIDTH HEIGHT [SEED]] */
#include <dirtypaper.h>

#include <math.h>
#include <stdio.h>

#define MAX_SIDE 20000
#define N_RIDGES 4
#define SHORE 0.66 /* from the top, in picture heights, as all lengths are */

typedef struct {
    double red, green, blue;
} Colour;

typedef struct {
    guint32 seed;
    double pixel;            /* the size of one */
    double ridges[N_RIDGES]; /* where each starts in the current column, far to near */
} Scene;

static Colour
mix (Colour a, Colour b, double share)
{
    double t = CLAMP (share, 0, 1);
    return (Colour){a.red + t * (b.red - a.red), a.green + t * (b.green - a.green),
                    a.blue + t * (b.blue - a.blue)};
}

/* A random value from -1 to 1 for each point of a grid. */
static double
hash (guint32 seed, int x, int y)
{
    guint32 h = seed * 0x9e3779b1U + (guint32) x * 0x85ebca6bU + (guint32) y * 0xc2b2ae35U;
    h = (h ^ h >> 16) * 0x7feb352dU;
    h = (h ^ h >> 15) * 0x846ca68bU;
    return (h ^ h >> 16) / 2147483648.0 - 1;
}

static double
smooth_noise (guint32 seed, double x, double y)
{
    int left = (int) floor (x), top = (int) floor (y);
    double u = x - left, v = y - top;
    u *= u * (3 - 2 * u);
    v *= v * (3 - 2 * v);
    return (1 - v) * ((1 - u) * hash (seed, left, top) + u * hash (seed, left + 1, top)) +
           v * ((1 - u) * hash (seed, left, top + 1) + u * hash (seed, left + 1, top + 1));
}

/* Octaves from @frequency down to the pixels, each @roughness times as strong as the last. They
 * are turned against each other to hide the grid. */
static double
texture (const Scene *scene, guint32 layer, double x, double y, double frequency, double roughness)
{
    double sum = 0, amplitude = 1;
    for (guint32 seed = scene->seed * 1024 + layer * 32; frequency * scene->pixel < 0.7; seed++) {
        sum += amplitude * smooth_noise (seed, x * frequency, y * frequency);
        double turned_x = 0.8 * x + 0.6 * y;
        y = 0.8 * y - 0.6 * x;
        x = turned_x;
        frequency *= 2;
        amplitude *= roughness;
    }
    return sum;
}

static Colour
paint_above_shore (const Scene *scene, double x, double y)
{
    static const Colour zenith = {62, 112, 184}, haze = {205, 214, 226}, cloud = {244, 240, 234};
    static const Colour shade = {24, 44, 34}, sunlit = {128, 132, 84};
    int ridge = N_RIDGES - 1;
    while (ridge >= 0 && y < scene->ridges[ridge])
        ridge--;
    if (ridge < 0)
        return mix (mix (zenith, haze, y / 0.5), cloud,
                    1.1 * texture (scene, 0, x * 0.4, y, 6, 0.52) - 0.1);
    Colour ground = mix (shade, sunlit, 0.42 + 0.24 * texture (scene, 1 + ridge, x, y, 12, 0.76));
    return mix (mix (zenith, haze, 0.7), ground,
                0.3 + 0.24 * ridge - 0.9 * (y - scene->ridges[ridge]));
}

static Colour
paint (const Scene *scene, double x, double y)
{
    static const Colour depth = {28, 62, 86}, soil = {34, 44, 18}, straw = {178, 170, 88};
    if (y < SHORE)
        return paint_above_shore (scene, x, y);
    if (y > 0.86 + 0.04 * texture (scene, 6, x, y * 0.2, 2, 0.62))
        return mix (soil, straw, 0.42 + 0.2 * texture (scene, 7, x, y * 0.45, 10, 0.9));
    double ripple = texture (scene, 8, x * 0.12, y, 90, 0.6);
    return mix (paint_above_shore (scene, x, SHORE - 1.7 * (y - SHORE) + 0.014 * ripple), depth,
                0.35 + 0.06 * ripple);
}

static void
paint_picture (guint8 *pixels, int width, int height, guint32 seed)
{
    Scene scene = {.seed = seed, .pixel = 1.0 / height};
    for (int column = 0; column < width; column++) {
        double x = column * scene.pixel;
        for (int i = 0; i < N_RIDGES; i++)
            scene.ridges[i] =
                0.33 + 0.08 * i + (0.1 - 0.015 * i) * texture (&scene, 10 + i, x, 0, 2.5, 0.5);
        for (int row = 0; row < height; row++) {
            Colour colour = paint (&scene, x, row * scene.pixel);
            double grain = 1.5 * hash (~seed, column, row);
            guint8 *pixel = pixels + 3 * ((gsize) row * width + column);
            pixel[0] = (guint8) (colour.red + grain);
            pixel[1] = (guint8) (colour.green + grain);
            pixel[2] = (guint8) (colour.blue + grain);
        }
    }
}

static gboolean
write_host (const char *path, guint width, guint height, guint32 seed, GError **error)
{
    gsize stride = (gsize) 3 * width;
    g_autofree guint8 *pixels = g_malloc (stride * height);
    paint_picture (pixels, (int) width, (int) height, seed);
    g_autoptr (DpImage) image = dp_image_new_from_pixels (pixels, width, height, 3, stride, error);
    g_autoptr (GBytes) file = image ? dp_image_encode (image, DP_FORMAT_PNG, 0, error) : NULL;
    return file && g_file_set_contents (path, g_bytes_get_data (file, NULL),
                                        (gssize) g_bytes_get_size (file), error);
}

int
main (int argc, char **argv)
{
    if (argc != 2 && argc != 4 && argc != 5) {
        fputs ("Usage: make-host OUT.png [WIDTH HEIGHT [SEED]]\n", stderr);
        return 2;
    }
    g_autoptr (GError) error = NULL;
    guint64 numbers[] = {768, 512, 1};
    for (int i = 2; i < argc && !error; i++)
        g_ascii_string_to_unsigned (argv[i], 10, 1, MAX_SIDE, &numbers[i - 2], &error);
    if (!error && write_host (argv[1], numbers[0], numbers[1], numbers[2], &error))
        return 0;
    fprintf (stderr, "make-host: %s\n", error->message);
    return 2;
}
