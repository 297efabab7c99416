#include "dsp/linear.h"

void
dp_solve_normal (double *rows, int n)
{
    int stride = n + 1;
    for (int a = 0; a < n; a++)
        for (int b = 0; b < n; b++) {
            double factor = a == b ? 0 : rows[b * stride + a] / rows[a * stride + a];
            for (int c = 0; c <= n; c++)
                rows[b * stride + c] -= factor * rows[a * stride + c];
        }
    for (int a = 0; a < n; a++)
        rows[a * stride + n] /= rows[a * stride + a];
}
