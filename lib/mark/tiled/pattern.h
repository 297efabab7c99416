/* What a key and a length class fix of a tiled mark: which waves of the tile carry what.
 *
 * A tile is a sum of waves, whose frequencies fill a ring. Its "values" are their complex
 * amplitudes as pairs of floats: first the pilots, then the code's samples. */
#pragma once

#include "code/family.h"
#include "mark/key.h"

#define DP_TILE_N_MESSAGE_CLASSES 13
#define DP_TILE_N_CLASSES (DP_TILE_N_MESSAGE_CLASSES + 1)
#define DP_TILE_MOST_SHORT_BYTES 256
#define DP_TILE_MOST_BYTES 2048

typedef struct {
    guint number; /* in the format */
    guint version;
    guint capacity; /* of message, in bytes */
    DpFamily family;
    int n_pilots; /* waves */
} DpTileClass;

/* By rising capacity, though not by rising size of tile. The last is the pilot by which later
 * formats announce themselves. */
extern const DpTileClass dp_tile_classes[DP_TILE_N_CLASSES];

/* A picture has only a few tiles of a long class, and no layer in colour. */
static inline gboolean
dp_tile_class_is_long (const DpTileClass *class)
{
    return class->capacity > DP_TILE_MOST_SHORT_BYTES;
}

/* Gives the outer radius of the class's ring to within 1%, in far less time than its pattern. */
double dp_tile_class_outer (const DpTileClass *class);

typedef struct {
    int x, y; /* cycles per tile */
} DpWave;

typedef struct {
    const DpTileClass *class;
    DpCodeInfo code;
    int n_waves;
    DpWave *waves;
    double inner, outer; /* radii of the ring, in cycles per tile */
    float *pilots;       /* in the code's units */
    float *dither;       /* for each sample of the code */
} DpTilePattern;

DpTilePattern *dp_tile_pattern_new (const DpKey *key, guint class_index);
void dp_tile_pattern_free (DpTilePattern *pattern);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpTilePattern, dp_tile_pattern_free)

static inline int
dp_tile_n_values (const DpTilePattern *pattern)
{
    return 2 * pattern->n_waves;
}

static inline int
dp_tile_n_pilot_values (const DpTilePattern *pattern)
{
    return 2 * pattern->class->n_pilots;
}

/* How a key lays its tiles. Marks under two keys then lie on different frequencies, and neither
 * lies along the picture's axes, where fences, text and JPEG's blocks repeat. */
typedef struct {
    double angle;   /* in radians */
    double stretch; /* a factor near 1 on their size */
} DpTilePose;

DpTilePose dp_tile_pose (const DpKey *key);
