/* Rays go in from the four borders until they leave the ground. The outline is the four lines that
 * hold most of the places where they stop. A picture's dark parts may merge with dark ground, so
 * places within a line say little against it, and places beyond it much. */
#include "extract/outline/edges.h"

#include <math.h>
#include <stdlib.h>

#define RAYS_PER_BORDER 192
#define N_RAYS (4 * RAYS_PER_BORDER)
#define LEAST_SIDE 96.0

/* Ground keeps within this many levels along this share of the border. */
#define GROUND_TOLERANCE 4
#define LEAST_GROUND_SHARE 0.25
/* A ray stops at a change of so many levels. JPEG rings for up to a block before an edge. */
#define LEAST_CONTRAST 10
#define RINGING 8

/* In pixels: a line holds the places this near, and a fit of it then the nearer ones. */
#define TOLERANCE 1.0
#define CLOSE_TOLERANCE 0.35
#define LEAST_HELD 24
/* Lines are tried through pairs of places whose rays are this far apart. */
static const int gaps[] = {6, 24};
/* Two sides face ways that differ by at least this many radians. */
#define LEAST_TURN 0.4
/* A corner may lie past the border by this share of the picture's side. */
#define MOST_OVERHANG 0.05
/* In pixels: how far one end of an upright side may be out of line with the other. */
#define UPRIGHT_TOLERANCE 1.0

typedef struct {
    double complex start, step;
    int length;
} Ray;

typedef struct {
    double complex point, step;
    gboolean is_taken; /* by a side */
} Stop;

typedef struct {
    Stop items[N_RAYS];
    int count;
} Stops;

/* A line through @point. The ground is on the side that @normal points to. */
typedef struct {
    double complex point, normal;
} Line;

static Ray
make_ray (const DpPlane *luma, int index)
{
    int border = index / RAYS_PER_BORDER, right = luma->width - 1, bottom = luma->height - 1;
    double share = (double) (index % RAYS_PER_BORDER) / (RAYS_PER_BORDER - 1);
    double x = round (share * right), y = round (share * bottom);
    const Ray rays[] = {{x, I, luma->height},
                        {right + I * y, -1, luma->width},
                        {x + I * bottom, -I, luma->height},
                        {I * y, 1, luma->width}};
    return rays[border];
}

static float
read_ray (const DpPlane *luma, const Ray *ray, int place)
{
    double complex point = ray->start + ray->step * MIN (place, ray->length - 1);
    return dp_plane_row (luma, (int) cimag (point))[(int) creal (point)];
}

/* The ground shows in a corner of the picture. Returns NaN if there is none. */
static float
find_ground (const DpPlane *luma)
{
    float levels[N_RAYS], ground = NAN;
    for (int i = 0; i < N_RAYS; i++) {
        Ray ray = make_ray (luma, i);
        levels[i] = read_ray (luma, &ray, 0);
    }
    int most = (int) (LEAST_GROUND_SHARE * N_RAYS);
    for (int corner = 0; corner < 4; corner++) {
        float level = levels[(corner & 2) * RAYS_PER_BORDER + (corner & 1) * (RAYS_PER_BORDER - 1)];
        int count = 0;
        for (int i = 0; i < N_RAYS; i++)
            count += fabsf (levels[i] - level) <= GROUND_TOLERANCE;
        if (count > most) {
            most = count;
            ground = level;
        }
    }
    return ground;
}

/* Gives the place along @ray that is half way up its first real step, or NaN. */
static double
find_stop (const DpPlane *luma, const Ray *ray, float ground)
{
    int first = 0;
    while (first < ray->length && fabsf (read_ray (luma, ray, first) - ground) < LEAST_CONTRAST)
        first++;
    if (first == ray->length)
        return NAN;

    float rises[RINGING + 2], highest = 0;
    for (int i = 0; i < RINGING + 2; i++) {
        rises[i] = first + i > 0 ? fabsf (read_ray (luma, ray, first + i - 1) - ground) : 0;
        highest = i <= RINGING ? MAX (highest, rises[i]) : highest;
    }
    int at = 1;
    while (rises[at] < highest / 3)
        at++;
    /* The picture's own level is that just past the step. */
    float half = MAX (rises[at], rises[at + 1]) / 2;
    at += rises[at] < half;
    return first + at - 1 - CLAMP ((rises[at] - half) / (rises[at] - rises[at - 1]), 0, 1);
}

static double
measure_offset (const Line *line, double complex point)
{
    return dp_inner (point - line->point, line->normal);
}

static gboolean
holds (const Line *line, const Stop *stop, double tolerance)
{
    return !stop->is_taken && fabs (measure_offset (line, stop->point)) <= tolerance &&
           dp_inner (stop->step, line->normal) < 0;
}

static double
score_line (const Line *line, const Stops *stops)
{
    double score = 0;
    for (int i = 0; i < stops->count; i++)
        score += holds (line, &stops->items[i], TOLERANCE) -
                 0.5 * (measure_offset (line, stops->items[i].point) > RINGING);
    return score;
}

/* Moves @line to the least squares of the places that it holds. */
static void
fit_line (Line *line, const Stops *stops, double tolerance)
{
    double complex sum = 0, squares = 0;
    int count = 0;
    for (int i = 0; i < stops->count; i++)
        if (holds (line, &stops->items[i], tolerance)) {
            double complex offset = (stops->items[i].point - line->point) / (I * line->normal);
            sum += offset;
            squares += offset * offset;
            count++;
        }
    if (count < LEAST_HELD / 2)
        return;
    line->point += sum / count * I * line->normal;
    line->normal *= cexp (I * carg (squares - sum * sum / count) / 2);
}

/* Finds the best line that faces another way than the @n_sides before it, and takes its places. */
static gboolean
find_side (Stops *stops, Line *sides, int n_sides)
{
    double best = 0;
    Line *side = &sides[n_sides];
    for (gsize g = 0; g < G_N_ELEMENTS (gaps); g++)
        for (int i = 0; i + gaps[g] < stops->count; i += gaps[g] / 3) {
            const Stop *from = &stops->items[i], *to = from + gaps[g];
            double complex normal = I * (to->point - from->point);
            if (from->is_taken || to->is_taken || from->step != to->step || cabs (normal) < 1)
                continue;
            normal /= copysign (cabs (normal), -dp_inner (from->step, normal));
            Line line = {from->point, normal};
            gboolean is_new = TRUE;
            for (int k = 0; k < n_sides; k++)
                is_new &= fabs (carg (normal / sides[k].normal)) >= LEAST_TURN;
            double score = is_new ? score_line (&line, stops) : 0;
            if (score > best) {
                best = score;
                *side = line;
            }
        }
    if (best < LEAST_HELD)
        return FALSE;
    for (int round = 0; round < 4; round++)
        fit_line (side, stops, round < 2 ? TOLERANCE : CLOSE_TOLERANCE);
    for (int i = 0; i < stops->count; i++)
        stops->items[i].is_taken |= holds (side, &stops->items[i], TOLERANCE);
    return TRUE;
}

/* The order is clockwise, from the side that faces up, give or take 45 degrees. */
static int
compare_sides (const void *first, const void *second)
{
    double a = carg (((const Line *) first)->normal / (1 + I));
    double b = carg (((const Line *) second)->normal / (1 + I));
    return (a > b) - (a < b);
}

static double complex
intersect (const Line *a, const Line *b)
{
    return a->point -
           I * a->normal * measure_offset (b, a->point) / dp_cross (a->normal, b->normal);
}

static gboolean
is_plausible (const DpPlane *luma, const double complex corners[4])
{
    int n_upright = 0;
    for (int i = 0; i < 4; i++) {
        double complex side = corners[(i + 1) % 4] - corners[i];
        if (!(fabs (creal (corners[i]) / luma->width - 0.5) < 0.5 + MOST_OVERHANG &&
              fabs (cimag (corners[i]) / luma->height - 0.5) < 0.5 + MOST_OVERHANG &&
              cabs (side) >= LEAST_SIDE))
            return FALSE;
        n_upright += MIN (fabs (creal (side)), fabs (cimag (side))) <= UPRIGHT_TOLERANCE;
    }
    /* With three upright sides, the fourth is more likely a horizon. */
    return n_upright < 3 && dp_corners_are_convex (corners);
}

gboolean
dp_outline_find (const DpPlane *luma, double complex corners[4])
{
    float ground = find_ground (luma);
    if (isnan (ground))
        return FALSE;
    g_autofree Stops *stops = g_new0 (Stops, 1);
    for (int i = 0; i < N_RAYS; i++) {
        Ray ray = make_ray (luma, i);
        double place = find_stop (luma, &ray, ground);
        if (!isnan (place))
            stops->items[stops->count++] = (Stop){ray.start + place * ray.step, ray.step, FALSE};
    }

    Line sides[4];
    for (int i = 0; i < 4; i++)
        if (!find_side (stops, sides, i))
            return FALSE;
    qsort (sides, 4, sizeof *sides, compare_sides);
    for (int i = 0; i < 4; i++)
        corners[i] = intersect (&sides[(i + 3) % 4], &sides[i]);
    return is_plausible (luma, corners);
}
