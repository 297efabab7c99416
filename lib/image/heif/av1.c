/* The fields are those of section 5.5 of the AV1 specification. */
#include "image/heif/av1.h"

#include "image/metadata.h"

#define CONFIG_BYTES 4
/* This unit is a sequence header, and has a size but no extension. */
#define SEQUENCE_HEADER_UNIT 0x0A

typedef struct {
    DpBox box;
    gsize at;
} Bits;

/* Past the end, bits are 0. */
static guint32
take (Bits *bits, guint32 count)
{
    guint32 value = 0;

    for (; count; count--, bits->at++)
        value = value << 1 | (bits->at / 8 < bits->box.size &&
                              bits->box.data[bits->at / 8] >> (7 - bits->at % 8) & 1);
    return value;
}

static void
skip_operating_points (Bits *bits)
{
    gboolean has_delays = take (bits, 1) != 0;

    for (guint32 n_points = take (bits, 5) + 1; n_points; n_points--) {
        take (bits, 12);
        take (bits, take (bits, 5) > 7);
        take (bits, has_delays && take (bits, 1) ? 4 : 0);
    }
}

static void
skip_motion_tools (Bits *bits)
{
    take (bits, 4);
    gboolean has_order_hints = take (bits, 1) != 0;
    take (bits, has_order_hints ? 2 : 0);
    gboolean chooses_screen_tools = take (bits, 1) != 0;
    if (chooses_screen_tools || take (bits, 1))
        take (bits, !take (bits, 1));
    take (bits, has_order_hints ? 3 : 0);
}

gboolean
dp_av1_read_cicp (DpBox config, guint8 *cicp)
{
    dp_box_skip (&config, CONFIG_BYTES);
    if (dp_box_take (&config, 1) != SEQUENCE_HEADER_UNIT)
        return FALSE;
    while (dp_box_take (&config, 1) & 0x80)
        continue;

    Bits bits = {config, 0};
    guint32 profile = take (&bits, 3);
    gboolean is_reduced = (take (&bits, 2) & 1) != 0;
    if (is_reduced)
        take (&bits, 5);
    else if (take (&bits, 1)) /* Only a video has timing. */
        return FALSE;
    else
        skip_operating_points (&bits);
    guint32 width_bits = take (&bits, 4) + 1, height_bits = take (&bits, 4) + 1;
    take (&bits, width_bits + height_bits);
    take (&bits, !is_reduced && take (&bits, 1) ? 7 : 0);
    take (&bits, 3);
    if (!is_reduced)
        skip_motion_tools (&bits);
    take (&bits, 3);

    take (&bits, take (&bits, 1) && profile == 2);
    gboolean is_grey = profile != 1 && take (&bits, 1);
    if (!take (&bits, 1))
        return FALSE;
    for (int i = 0; i < DP_CICP_FULL_RANGE; i++)
        cicp[i] = take (&bits, 8);
    gboolean is_srgb = !is_grey && cicp[DP_CICP_PRIMARIES] == DP_CICP_BT709 &&
                       cicp[DP_CICP_TRANSFER] == DP_CICP_SRGB && !cicp[DP_CICP_MATRIX];
    cicp[DP_CICP_FULL_RANGE] = is_srgb || take (&bits, 1);
    return bits.at <= 8 * config.size;
}
