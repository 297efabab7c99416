#include "extract/lattice/inset.h"

#include <math.h>

/* The picture is judged in square cells, about this many to the square root of its area. */
#define CELLS_PER_SIZE 72
/* A cell is probed at this many places a side, and is ground if enough of them are flat. */
#define PROBES 6
#define LEAST_FLAT_PROBES 7
/* In samples, of the square that a probe looks at. */
#define PROBE_SIDE 3
#define LEAST_CELL 12

#define LEAST_INSET_SIDE 96
#define LARGEST_INSET_SHARE 0.7

typedef struct {
    int columns, rows;
    guint8 *unseen; /* cells that are not ground, and are in no region yet */
    int *queue;
} Cells;

/* A smooth photo has flat spots too, but ground keeps one level from spot to spot. */
static gboolean
is_ground (const DpPlane *luma, int left, int top, int side)
{
    int n_flat = 0, step = (side - PROBE_SIDE) / (PROBES - 1), far = PROBE_SIDE - 1;
    float level = -1;
    for (int j = 0; j < PROBES; j++) {
        const float *upper = dp_plane_row (luma, top + j * step) + left;
        const float *lower = dp_plane_row (luma, top + j * step + far) + left;
        for (int x = 0; x < PROBES * step; x += step)
            if (upper[x] == upper[x + far] && upper[x] == lower[x] && upper[x] == lower[x + far]) {
                n_flat += upper[x] == level;
                level = upper[x];
            }
    }
    return n_flat >= LEAST_FLAT_PROBES;
}

/* Takes the region that holds cell @start, and gives its bounds in cells. */
static DpArea
take_region (Cells *cells, int start)
{
    static const int moves[][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    int count = 0, left = cells->columns, top = cells->rows, right = 0, bottom = 0;

    cells->unseen[cells->queue[count++] = start] = FALSE;
    for (int next = 0; next < count; next++) {
        int column = cells->queue[next] % cells->columns, row = cells->queue[next] / cells->columns;
        left = MIN (left, column);
        top = MIN (top, row);
        right = MAX (right, column);
        bottom = MAX (bottom, row);
        for (gsize i = 0; i < G_N_ELEMENTS (moves); i++) {
            int x = column + moves[i][0], y = row + moves[i][1], cell = y * cells->columns + x;
            if (x >= 0 && x < cells->columns && y >= 0 && y < cells->rows && cells->unseen[cell])
                cells->unseen[cells->queue[count++] = cell] = FALSE;
        }
    }
    return (DpArea){left, top, right + 1 - left, bottom + 1 - top};
}

static int
compare_areas (gconstpointer first, gconstpointer second)
{
    double a = dp_area_count (first), b = dp_area_count (second);
    return (a < b) - (a > b);
}

GArray *
dp_insets_find (const DpPlane *luma)
{
    double area = (double) dp_plane_area (luma);
    int side = MAX ((int) (sqrt (area) / CELLS_PER_SIZE), LEAST_CELL);
    int columns = luma->width / side, rows = luma->height / side;
    g_autofree guint8 *unseen = g_new0 (guint8, (gsize) columns * rows);
    g_autofree int *queue = g_new (int, (gsize) columns *rows);
    Cells cells = {columns, rows, unseen, queue};

    for (int i = 0; i < columns * rows; i++)
        unseen[i] = !is_ground (luma, i % columns * side, i / columns * side, side);

    GArray *insets = g_array_new (FALSE, FALSE, sizeof (DpArea));
    for (int i = 0; i < columns * rows; i++) {
        if (!unseen[i])
            continue;
        DpArea inset = take_region (&cells, i);
        inset =
            (DpArea){inset.left * side, inset.top * side, inset.width * side, inset.height * side};
        if (MIN (inset.width, inset.height) >= LEAST_INSET_SIDE &&
            dp_area_count (&inset) <= LARGEST_INSET_SHARE * area)
            g_array_append_val (insets, inset);
    }
    g_array_sort (insets, compare_areas);
    return insets;
}
