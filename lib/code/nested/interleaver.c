/* A spread-random interleaver in linear time. Sources are grouped in cells, and a source is passed
 * over if its cell or a neighbouring one was used recently. The order is filled from the end, so
 * that the few picks that have no choice fall at the start, where both encoders' states are known.
 * It is part of the format: see dirtypaper-format-nested(5). */
#include "code/nested/interleaver.h"

#define MAX_TRIES 32
/* A cell's width times the wait is n over this, which bars about half of the sources at a time. */
#define CROWDING 5
/* A class counts as at least this fraction of the whole. */
#define LEAST_SHARE_DIVISOR 8

/* Returns the least number whose square reaches n / CROWDING times @more over @less. */
static guint32
spread (guint64 n, guint64 more, guint64 less)
{
    guint64 root = 1;

    while (root * root * CROWDING * less < n * more)
        root++;
    return root;
}

void
dp_interleaver_fill (DpStream *stream, const guint8 *classes, guint32 *order, gsize n)
{
    g_autofree guint32 *sources = g_new (guint32, 2 * n);
    guint32 n_left[2] = {0, 0};

    for (gsize i = 0; i < n; i++) {
        guint class = classes ? classes[i] : 0;

        sources[class * n + n_left[class]++] = i;
    }

    guint32 first_share = classes ? MAX (n_left[0], n / LEAST_SHARE_DIVISOR + 1) : 1;
    guint32 second_share = classes ? MAX (n_left[1], n / LEAST_SHARE_DIVISOR + 1) : 1;
    guint32 width = spread (n, second_share, first_share);
    guint32 wait = spread (n, first_share, second_share);
    gsize last_cell = (n - 1) / width + 1;
    /* Each cell, counted from 1, is barred until this many places are filled. */
    g_autofree guint32 *barred_until = g_new0 (guint32, last_cell + 2);

    barred_until[last_cell] = barred_until[last_cell - 1] = wait;
    for (guint32 n_filled = 0; n_filled < n; n_filled++) {
        gsize place = n - 1 - n_filled;
        guint class = classes ? classes[place] : 0;
        guint32 *pool = sources + class * n, *pick, *cell;
        guint tries = 0;

        do {
            pick = pool + dp_stream_below (stream, n_left[class]);
            cell = barred_until + *pick / width + 1;
        } while (*cell > n_filled && ++tries < MAX_TRIES);
        cell[-1] = cell[0] = cell[1] = n_filled + 1 + wait;
        order[place] = *pick;
        *pick = pool[--n_left[class]];
    }
}
