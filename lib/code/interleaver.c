#include "code/interleaver.h"

/* A spread-random interleaver in linear time. Sources are grouped in cells of `spread`; a source is
 * passed over if its cell or a neighbouring one was used within the last `spread` places. It is
 * filled from the end, so that the few picks that have no choice fall at the start, where both
 * encoders' states are known. */
#define MAX_TRIES 32

/* With this spread about three in eight of the sources are barred at any time. */
static guint32
spread_for (gsize n)
{
    guint32 spread = 1;

    while (8 * (gsize) spread * spread < n)
        spread++;
    return spread;
}

void
dp_interleaver_fill (DpStream *stream, const guint8 *classes, guint32 *order, gsize n)
{
    guint32 spread = spread_for (n);
    gsize last_cell = (n - 1) / spread + 1;
    /* For each cell, from 1: it is barred until this many places are filled. */
    g_autofree guint32 *barred_until = g_new0 (guint32, last_cell + 2);
    g_autofree guint32 *sources = g_new (guint32, 2 * n);
    guint32 n_left[2] = {0, 0};

    for (gsize i = 0; i < n; i++) {
        guint class = classes ? classes[i] : 0;

        sources[class * n + n_left[class]++] = i;
    }
    barred_until[last_cell] = barred_until[last_cell - 1] = spread;

    for (guint32 n_filled = 0; n_filled < n; n_filled++) {
        gsize place = n - 1 - n_filled;
        guint class = classes ? classes[place] : 0;
        guint32 *pool = sources + class * n, *pick, *cell;
        guint tries = 0;

        do {
            pick = pool + dp_stream_below (stream, n_left[class]);
            cell = barred_until + *pick / spread + 1;
        } while (*cell > n_filled && ++tries < MAX_TRIES);
        cell[-1] = cell[0] = cell[1] = n_filled + 1 + spread;
        order[place] = *pick;
        *pick = pool[--n_left[class]];
    }
}
