#include "mark/tiled/map.h"

#include "dsp/clones.h"

#include <math.h>

/* A cursor moves along a row. Places are in 2^-32 of a tile, so they wrap by themselves. */
typedef struct {
    guint32 u, v, step_u, step_v;
} Cursor;

/* A place among the cells of a table that has one more column and row than its side. */
typedef struct {
    int cell;
    float right, below;
} Place;

DpTileMap
dp_tile_map_square (int width, int height, double side, double angle)
{
    double complex per_sample = cexp (-I * angle) / side;
    return (DpTileMap){width * per_sample, I * height * per_sample, 0};
}

static double
signed_tile_count (const DpTileMap *map)
{
    return cimag (conj (map->across) * map->down);
}

double
dp_tile_map_side (const DpTileMap *map, const DpPlane *plane)
{
    return sqrt ((double) dp_plane_area (plane) / fabs (signed_tile_count (map)));
}

gboolean
dp_tile_map_is_mirrored (const DpTileMap *map)
{
    return signed_tile_count (map) < 0;
}

double
dp_tile_map_angle (const DpTileMap *map, const DpPlane *plane)
{
    return atan2 (creal (map->down) / plane->height, creal (map->across) / plane->width);
}

static guint32
to_fixed (double tiles)
{
    return (guint32) (guint64) ((tiles - floor (tiles)) * 0x1p32);
}

DpAffine
dp_tile_map_on (const DpTileMap *map, const DpPlane *plane)
{
    double complex across = map->across / plane->width, down = map->down / plane->height;
    return (DpAffine){across, down, map->centre + (across - map->across + down - map->down) / 2};
}

static Cursor
start_row (const DpTileMap *map, const DpPlane *plane, int y)
{
    DpAffine affine = dp_tile_map_on (map, plane);
    double complex step = affine.across, start = affine.origin + y * affine.down;
    return (Cursor){to_fixed (creal (start)), to_fixed (cimag (start)), to_fixed (creal (step)),
                    to_fixed (cimag (step))};
}

DP_INLINE Place
locate (Cursor cursor, int x, int side)
{
    int u = (int) ((cursor.u + x * cursor.step_u) >> 12) * side;
    int v = (int) ((cursor.v + x * cursor.step_v) >> 12) * side;
    return (Place){(v >> 20) * (side + 1) + (u >> 20), (float) (u & 0xFFFFF) * 0x1p-20F,
                   (float) (v & 0xFFFFF) * 0x1p-20F};
}

DP_INLINE void
stack (const DpTileMap *map, DpPlane *const *planes, DpPlane *const *tiles, int count)
{
    int side = tiles[0]->width, stride = (side + 1) * count;
    g_autofree float *table = g_new0 (float, (gsize) stride *(side + 1));

    for (int y = 0; y < planes[0]->height; y++) {
        Cursor cursor = start_row (map, planes[0], y);
        gsize row = (gsize) y * planes[0]->width;
        for (int x = 0; x < planes[0]->width; x++) {
            Place place = locate (cursor, x, side);
            float *cell = table + place.cell * count, samples[DP_TILE_N_DIRECTIONS];
#pragma GCC unroll 4
            for (int i = 0; i < count; i++)
                samples[i] = planes[i]->data[row + x];
#pragma omp simd
            for (int i = 0; i < count; i++) {
                float lower = samples[i] * place.below, upper = samples[i] - lower;
                cell[i] += upper - upper * place.right;
                cell[i + count] += upper * place.right;
                cell[i + stride] += lower - lower * place.right;
                cell[i + stride + count] += lower * place.right;
            }
        }
    }
    for (int v = 0; v <= side; v++)
        for (int i = 0; i < count; i++) {
            float *row = dp_plane_row (tiles[i], v % side);
            for (int u = 0; u <= side; u++)
                row[u < side ? u : 0] += table[v * stride + u * count + i];
        }
}

void
dp_tile_map_stack (const DpTileMap *map, const DpPlane *plane, DpPlane *tile)
{
    stack (map, (DpPlane *const *) &plane, &tile, 1);
}

void
dp_tile_map_stack_all (const DpTileMap *map, DpPlane *const *planes, DpPlane *const *tiles)
{
    stack (map, planes, tiles, DP_TILE_N_DIRECTIONS);
}
