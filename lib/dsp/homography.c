#include "dsp/homography.h"

double complex
dp_map_homography (double complex point, gconstpointer homography)
{
    const DpHomography *map = homography;
    double x = creal (point), y = cimag (point);
    return map->origin + (x * map->across + y * map->down) / (1 + x * map->g + y * map->h);
}

DpHomography
dp_homography_of_corners (const double complex corners[4])
{
    double complex skew = corners[0] - corners[1] + corners[2] - corners[3];
    double complex right = corners[1] - corners[2], bottom = corners[3] - corners[2];
    double area = dp_cross (right, bottom);
    double g = dp_cross (skew, bottom) / area, h = dp_cross (right, skew) / area;
    return (DpHomography){corners[0], (corners[1] - corners[0]) * (1 + g),
                          (corners[3] - corners[0]) * (1 + h), g, h};
}

gboolean
dp_corners_are_convex (const double complex corners[4])
{
    for (int i = 0; i < 4; i++)
        if (!(dp_cross (corners[(i + 1) % 4] - corners[i], corners[(i + 2) % 4] - corners[i]) > 0))
            return FALSE;
    return TRUE;
}
