/* A picture's border is a straight line along which the level steps, with calm ground outside it.
 *
 *   probe every line --> the best few lines for each side --> score every rectangle of those
 *
 * Each side is seen as a left one: its lines are counted inward from the edge of the luma. */
#include "extract/grid/borders.h"

#include <math.h>

/* Each line is probed in at most so many places, and all the lines of an axis in about so many. */
#define MOST_PROBES 320
#define LEAST_PROBES 16
#define PROBES_PER_AXIS 1500000

/* A side keeps this many lines for their own sake. It also has the edge of the luma, and the mirror
 * images of the opposite side's best, as a letterbox is centred. */
#define N_FOUND 10
#define N_MIRRORED 2
#define MOST_LINES (N_FOUND + N_MIRRORED + 1)

/* A probe votes from 0 to 1 for a border. A line gains by each vote above this, and loses by each
 * one below. */
#define NEUTRAL_VOTE 0.35F
/* The vote where a step has blank ground on both sides, as between the panels of a window. */
#define PANEL_VOTE 0.4F
/* The vote where detail runs up to the edge of the luma. */
#define EDGE_VOTE 0.8F
/* In levels, the least step that counts. */
#define LEAST_STEP 0.6F

/* A border is clear if, on each side that is not near the edge of the luma, this share of the
 * ground is level along the line. The ground is judged at one of these distances, of which the
 * second is past a JPEG's ringing. */
#define CLEAR_SHARE 0.6
static const int ground_distances[] = {3, 10};
#define N_LEVEL_PROBES 64
#define NEAR_EDGE 6

/* A rectangle's score is multiplied by this for each better one that is much the same. */
#define REPEAT_FACTOR 0.7
/* Rectangles are dropped below this share of the best score. */
#define LEAST_SHARE 0.15

typedef struct {
    int depth;      /* the lines between this one and the edge of the luma */
    float strength; /* the gain of its best stretch */
    gboolean is_mirrored;
    float gains[MOST_PROBES + 1]; /* summed over the probes before each */
} Line;

typedef struct {
    const float *outermost; /* the probes of the line at depth 0 */
    gssize inward;
    int n_probes, spacing, n_depths;
    Line lines[MOST_LINES];
    int n_lines;
} Side;

enum {
    LEFT,
    RIGHT,
    TOP,
    BOTTOM,
    N_SIDES
};

typedef struct {
    DpArea area;
    double score;
} Rectangle;

/* Gives a row of probes for each column of @luma, or for each row. */
static DpPlane *
probe (const DpPlane *luma, gboolean columns, int *spacing)
{
    int n_lines = columns ? luma->width : luma->height;
    int length = columns ? luma->height : luma->width;
    int most = CLAMP (PROBES_PER_AXIS / n_lines, LEAST_PROBES, MOST_PROBES);
    *spacing = (length + most - 1) / most;
    DpPlane *probes = dp_plane_new (length / *spacing, n_lines);
    gsize step = columns ? 1 : luma->width, along = columns ? luma->width : 1;
    for (int line = 0; line < n_lines; line++) {
        const float *from = luma->data + line * step + *spacing / 2 * along;
        float *to = dp_plane_row (probes, line);
        for (int i = 0; i < probes->width; i++)
            to[i] = from[along * i * *spacing];
    }
    return probes;
}

static void
vote (const Side *side, int depth, float *votes)
{
    const float *in = side->outermost + depth * side->inward, *deep = in + 3 * side->inward;
    const float *out = in - MIN (depth, 1) * side->inward;
    const float *far = in - MIN (depth, 2) * side->inward;
    const float *farther = in - MIN (depth, 3) * side->inward;
    float busy = depth ? 1 : EDGE_VOTE, blank = depth ? PANEL_VOTE : 0;
    /* At the edge of the luma there is no step to ask for. Near it, fewer lines show the unrest. */
    static const float weights[] = {0, 4, 2, 1.5F};
    float least = depth ? LEAST_STEP : -1, weight = weights[MIN (depth, 3)];
#pragma omp simd
    for (int i = 1; i < side->n_probes; i++) {
        float unrest =
            fabsf (out[i] - far[i]) + fabsf (far[i] - farther[i]) + fabsf (out[i] - out[i - 1]);
        float steps = fabsf (in[i] - out[i]) > least + weight * unrest ? 1 : 0;
        votes[i] = steps * (deep[i] == deep[i - 1] ? blank : busy);
    }
    votes[0] = NEUTRAL_VOTE;
}

static void
measure_line (const Side *side, int depth, Line *line)
{
    float votes[MOST_PROBES], lowest = 0, sum = 0, strength = 0;
    vote (side, depth, votes);
    line->gains[0] = 0;
    for (int i = 0; i < side->n_probes; i++) {
        line->gains[i + 1] = sum += votes[i] - NEUTRAL_VOTE;
        lowest = MIN (lowest, sum);
        strength = MAX (strength, sum - lowest);
    }
    line->depth = depth;
    line->strength = strength;
    line->is_mirrored = FALSE;
}

/* The edge of the luma comes first, and then the strongest lines in order. */
static void
find_lines (Side *side)
{
    Line line, *lines = side->lines;
    measure_line (side, 0, &lines[0]);
    side->n_lines = 1;
    for (int depth = 1; depth <= side->n_depths - DP_LEAST_FRAMED_SIDE; depth++) {
        measure_line (side, depth, &line);
        if (line.strength <= (side->n_lines > N_FOUND ? lines[N_FOUND].strength : 0))
            continue;
        int place = MIN (side->n_lines, N_FOUND);
        side->n_lines = place + 1;
        for (; place > 1 && lines[place - 1].strength < line.strength; place--)
            lines[place] = lines[place - 1];
        lines[place] = line;
    }
}

static void
add_mirrored (Side *side, const Side *opposite)
{
    for (int i = 1; i <= N_MIRRORED && i < opposite->n_lines; i++) {
        int depth = opposite->lines[i].depth, place = 1;
        while (place < side->n_lines && side->lines[place].depth != depth)
            place++;
        if (place == side->n_lines)
            measure_line (side, depth, &side->lines[side->n_lines++]);
        side->lines[place].is_mirrored = TRUE;
    }
}

/* Gives the line's gain, in pixels, between @start and @start + @length. */
static double
sum_gain (const Side *side, const Line *line, int start, int length)
{
    int first = MIN ((start + side->spacing / 2) / side->spacing, side->n_probes);
    int end = MIN ((start + length + side->spacing / 2) / side->spacing, side->n_probes);
    return (line->gains[end] - line->gains[first]) * (double) side->spacing;
}

/* Every border must gain, but for one that mirrors a border that does. */
static Rectangle
score_rectangle (const Side *sides, const Line *const *lines)
{
    Rectangle rectangle = {
        .area = {lines[LEFT]->depth, lines[TOP]->depth,
                 sides[LEFT].n_depths - lines[LEFT]->depth - lines[RIGHT]->depth,
                 sides[TOP].n_depths - lines[TOP]->depth - lines[BOTTOM]->depth}};
    const DpArea *area = &rectangle.area;
    if (MIN (area->width, area->height) < DP_LEAST_FRAMED_SIDE ||
        (area->width == sides[LEFT].n_depths && area->height == sides[TOP].n_depths))
        return rectangle;

    double gains[N_SIDES], score = 0;
    for (int i = 0; i < N_SIDES; i++)
        gains[i] = i < TOP ? sum_gain (&sides[i], lines[i], area->top, area->height)
                           : sum_gain (&sides[i], lines[i], area->left, area->width);
    for (int i = 0; i < N_SIDES; i++) {
        gboolean is_vouched =
            lines[i]->is_mirrored && lines[i]->depth == lines[i ^ 1]->depth && gains[i ^ 1] > 0;
        if (gains[i] <= 0 && lines[i]->depth > 0 && !is_vouched)
            return rectangle;
        score += is_vouched ? MAX (gains[i], gains[i ^ 1] / 2) : gains[i];
    }
    rectangle.score = score;
    return rectangle;
}

static GArray *
list_rectangles (const Side *sides)
{
    GArray *rectangles = g_array_new (FALSE, FALSE, sizeof (Rectangle));
    int count = 1;
    for (int i = 0; i < N_SIDES; i++)
        count *= sides[i].n_lines;
    for (int number = 0; number < count; number++) {
        const Line *lines[N_SIDES];
        for (int i = 0, rest = number; i < N_SIDES; rest /= sides[i++].n_lines)
            lines[i] = &sides[i].lines[rest % sides[i].n_lines];
        Rectangle rectangle = score_rectangle (sides, lines);
        if (rectangle.score > 0)
            g_array_append_val (rectangles, rectangle);
    }
    return rectangles;
}

static gboolean
are_alike (const DpArea *a, const DpArea *b)
{
    double width = MIN (a->left + a->width, b->left + b->width) - MAX (a->left, b->left);
    double height = MIN (a->top + a->height, b->top + b->height) - MAX (a->top, b->top);
    return width > 0 && 2 * width * height > MAX (dp_area_count (a), dp_area_count (b));
}

/* Judges the line of @luma that has this @index, between @start and @start + @length. */
static gboolean
is_level (const DpPlane *luma, gboolean is_column, int index, int start, int length)
{
    gsize along = is_column ? luma->width : 1,
          spacing = along * ((length - 1) / (N_LEVEL_PROBES - 1));
    const float *pixels =
        luma->data + start * along + (gsize) index * (is_column ? 1 : luma->width);
    int n_level = 0;
    for (gsize i = 1; i < N_LEVEL_PROBES; i++)
        n_level += fabsf (pixels[i * spacing] - pixels[(i - 1) * spacing]) < LEAST_STEP;
    return n_level >= CLEAR_SHARE * N_LEVEL_PROBES;
}

static gboolean
is_clear (const DpPlane *luma, const DpArea *area)
{
    int depths[N_SIDES] = {area->left, luma->width - area->left - area->width, area->top,
                           luma->height - area->top - area->height};
    int n_framed = 0, n_level = 0;
    for (int side = 0; side < N_SIDES; side++) {
        gboolean is_column = side < TOP, level = FALSE;
        int last = (is_column ? luma->width : luma->height) - 1;
        if (depths[side] <= NEAR_EDGE)
            continue;
        for (gsize i = 0; i < G_N_ELEMENTS (ground_distances); i++) {
            int depth = MAX (depths[side] - ground_distances[i], 0);
            level |= is_level (luma, is_column, side % 2 ? last - depth : depth,
                               is_column ? area->top : area->left,
                               is_column ? area->height : area->width);
        }
        n_framed++;
        n_level += level;
    }
    /* One side may have a caption or a shadow. */
    return n_level > 0 && n_level >= n_framed - (n_framed > 2);
}

/* Takes the best again and again, so that other pictures get a turn among the variants of one. */
static void
choose_borders (const DpPlane *luma, GArray *rectangles, guint most, GArray *borders)
{
    Rectangle *all = (Rectangle *) (gpointer) rectangles->data;
    double least = 0;
    while (borders->len < most && rectangles->len > 0) {
        Rectangle *best = all;
        for (guint i = 1; i < rectangles->len; i++)
            best = all[i].score > best->score ? &all[i] : best;
        if (best->score <= least)
            return;
        least = MAX (least, LEAST_SHARE * best->score);
        DpBorder border = {best->area, is_clear (luma, &best->area)};
        g_array_append_val (borders, border);
        best->score = 0;
        for (guint i = 0; i < rectangles->len; i++)
            if (are_alike (&all[i].area, &best->area))
                all[i].score *= REPEAT_FACTOR;
    }
}

GArray *
dp_borders_find (const DpPlane *luma, guint most)
{
    GArray *borders = g_array_new (FALSE, FALSE, sizeof (DpBorder));
    if (MIN (luma->width, luma->height) < DP_LEAST_FRAMED_SIDE)
        return borders;

    g_autofree Side *sides = g_new0 (Side, N_SIDES);
    for (Side *pair = sides; pair < sides + N_SIDES; pair += 2) {
        int spacing;
        g_autoptr (DpPlane) probes = probe (luma, pair == &sides[LEFT], &spacing);
        for (int far = 0; far < 2; far++) {
            Side *side = &pair[far];
            side->outermost = dp_plane_row (probes, far ? probes->height - 1 : 0);
            side->inward = far ? -probes->width : probes->width;
            side->n_probes = probes->width;
            side->spacing = spacing;
            side->n_depths = probes->height;
            find_lines (side);
        }
        add_mirrored (&pair[0], &pair[1]);
        add_mirrored (&pair[1], &pair[0]);
    }
    g_autoptr (GArray) rectangles = list_rectangles (sides);
    choose_borders (luma, rectangles, most, borders);
    return borders;
}
