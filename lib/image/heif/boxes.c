/*   ftyp | meta | mdat
 *          |- pitm: the number of the primary item
 *          `- iprp |- ipco: all properties: ispe, colr, irot, imir, clap, hvcC, av1C, auxC...
 *                  `- ipma: for each item, the numbers of its properties, in the order of use */
#include "image/heif/boxes.h"

#include "dsp/orientation.h"

#include <string.h>

#define VERSION_AND_FLAGS_BYTES 4
#define HEVC_CHROMA_OFFSET 16
#define AV1_CHROMA_OFFSET 2
#define C2PA_UUID "\xd8\xfe\xc3\xd6\x1b\x0e\x48\x3c\x92\x97\x58\x28\x87\x7e\xc4\x81"

typedef struct {
    guint32 primary;
    GArray *properties; /* of DpBox */
    DpBox entries;      /* those of ipma that are still to be read */
    int item_bytes, link_bytes;
} Meta;

/* An item, and its links to properties. The top bit of a link says that it is essential. */
typedef struct {
    guint32 item;
    const guint8 *links;
    gsize n_links;
} Entry;

static DpBox
find_box (DpBox parent, const char *name)
{
    DpBox child;

    while (dp_box_next (&parent, &child))
        if (child.type == DP_FOURCC (name))
            return child;
    return (DpBox){0};
}

static Meta
open_meta (const guint8 *file, gsize size)
{
    DpBox meta = find_box ((DpBox){0, file, size}, "meta"), property;

    dp_box_skip (&meta, VERSION_AND_FLAGS_BYTES);
    DpBox primary = find_box (meta, "pitm"), both = find_box (meta, "iprp");
    Meta found = {.properties = g_array_new (FALSE, FALSE, sizeof (DpBox)),
                  .entries = find_box (both, "ipma")};
    int primary_bytes = dp_box_take (&primary, 4) >> 24 ? 4 : 2;
    guint32 version_and_flags = dp_box_take (&found.entries, 4);

    found.primary = dp_box_take (&primary, primary_bytes);
    found.item_bytes = version_and_flags >> 24 ? 4 : 2;
    found.link_bytes = version_and_flags & 1 ? 2 : 1;
    dp_box_skip (&found.entries, 4);
    for (DpBox all = find_box (both, "ipco");
         found.properties->len < G_MAXINT16 && dp_box_next (&all, &property);)
        g_array_append_val (found.properties, property);
    return found;
}

static void
meta_clear (Meta *meta)
{
    g_array_unref (meta->properties);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Meta, meta_clear)

static gboolean
next_entry (Meta *meta, Entry *entry)
{
    entry->item = dp_box_take (&meta->entries, meta->item_bytes);
    entry->n_links = dp_box_take (&meta->entries, 1);
    entry->links = meta->entries.data;
    if (!meta->entries.size || entry->n_links * meta->link_bytes > meta->entries.size)
        return FALSE;
    dp_box_skip (&meta->entries, entry->n_links * meta->link_bytes);
    return TRUE;
}

static DpBox
linked_property (const Meta *meta, const Entry *entry, gsize index)
{
    guint32 link = dp_read_big_endian (entry->links + index * meta->link_bytes, meta->link_bytes);
    guint32 number = link & ((1U << (8 * meta->link_bytes - 1)) - 1);

    return number && number <= meta->properties->len
               ? g_array_index (meta->properties, DpBox, number - 1)
               : (DpBox){0};
}

static gboolean
holds (DpBox box, const char *words)
{
    return box.size && memmem (box.data, box.size, words, strlen (words));
}

static void
add_loss (DpHeifBoxes *boxes, const char *sentence)
{
    for (gsize i = 0; i + 1 < G_N_ELEMENTS (boxes->losses); i++)
        if (!boxes->losses[i] || g_str_equal (boxes->losses[i], sentence)) {
            boxes->losses[i] = sentence;
            return;
        }
}

static void
take_codec (DpHeifBoxes *boxes, DpBox config)
{
    static const DpChroma by_hevc_number[] = {DP_CHROMA_ANY, DP_CHROMA_420, DP_CHROMA_422,
                                              DP_CHROMA_444};

    boxes->config = config;
    boxes->is_av1 = config.type == DP_FOURCC ("av1C");
    dp_box_skip (&config, boxes->is_av1 ? AV1_CHROMA_OFFSET : HEVC_CHROMA_OFFSET);
    guint32 byte = dp_box_take (&config, 1);
    guint32 number = !boxes->is_av1 ? byte & 3 : byte & 0x10 ? 0 : byte & 4 ? 1 : byte & 8 ? 2 : 3;
    boxes->is_grey = number == 0;
    boxes->chroma = by_hevc_number[number];
}

/* Takes what matters of any item's property. A grid names no codec, and neither do its tiles say
 * whose they are. They are in colour if anything is, since masks and maps are grey. */
static void
take_property (DpHeifBoxes *boxes, DpBox property)
{
    if (property.type == DP_FOURCC ("ispe")) {
        dp_box_skip (&property, VERSION_AND_FLAGS_BYTES);
        guint32 width = dp_box_take (&property, 4), height = dp_box_take (&property, 4);
        if ((guint64) width * height > (guint64) boxes->most_width * boxes->most_height) {
            boxes->most_width = width;
            boxes->most_height = height;
        }
    } else if (dp_fourcc_is_among (property.type, "hvcCav1C") && !boxes->chroma) {
        take_codec (boxes, property);
    } else if (property.type == DP_FOURCC ("auxC") && !holds (property, "auxid:1") &&
               !holds (property, "auxiliary:alpha")) {
        add_loss (boxes, holds (property, "gainmap") ? DP_LOSS_GAIN_MAP
                         : holds (property, "auxid:2") || holds (property, "depth")
                             ? "the depth map was left out"
                             : "auxiliary pictures, such as portrait mattes, were left out");
    }
}

static DpOrientation
turn_clockwise (DpOrientation before)
{
    return ((before & DP_TRANSPOSE) ^ DP_TRANSPOSE) | (before & DP_FLIP_X ? DP_FLIP_Y : 0) |
           (before & DP_FLIP_Y ? 0 : DP_FLIP_X);
}

static void
take_primary (DpHeifBoxes *boxes, const Meta *meta, const Entry *entry)
{
    static const int exif_numbers[DP_N_ORIENTATIONS] = {1, 2, 4, 3, 5, 6, 8, 7};
    DpOrientation orientation = DP_UPRIGHT;

    for (gsize i = 0; i < entry->n_links; i++) {
        DpBox property = linked_property (meta, entry, i);

        boxes->is_cropped |= property.type == DP_FOURCC ("clap");
        if (property.type == DP_FOURCC ("irot")) /* It counts anticlockwise. */
            for (guint32 n_turns = -dp_box_take (&property, 1) & 3; n_turns; n_turns--)
                orientation = turn_clockwise (orientation);
        else if (property.type == DP_FOURCC ("imir"))
            orientation ^= dp_box_take (&property, 1) & 1 ? DP_FLIP_X : DP_FLIP_Y;
        else if (property.type == DP_FOURCC ("clap"))
            boxes->crops_late |= orientation != DP_UPRIGHT;
        else if (dp_fourcc_is_among (property.type, "hvcCav1C"))
            take_codec (boxes, property);
        else if (property.type == DP_FOURCC ("colr") &&
                 dp_box_take (&property, 4) == DP_FOURCC ("nclx"))
            boxes->nclx = property;
    }
    boxes->orientation = exif_numbers[orientation];
}

void
dp_heif_boxes_read (DpHeifBoxes *boxes, const guint8 *file, gsize size)
{
    g_auto (Meta) meta = open_meta (file, size);
    DpBox rest = {0, file, size}, box;
    gboolean has_data = FALSE;

    *boxes = (DpHeifBoxes){.orientation = 1};
    while (dp_box_next (&rest, &box)) {
        has_data |= box.type == DP_FOURCC ("mdat");
        boxes->has_items |= box.type == DP_FOURCC ("meta");
        boxes->has_movie |= box.type == DP_FOURCC ("moov");
        boxes->has_tone_map |= box.type == DP_FOURCC ("ftyp") && holds (box, "tmap");
        if (box.type == DP_FOURCC ("uuid") && holds (box, C2PA_UUID))
            add_loss (boxes, DP_LOSS_SIGNATURE);
        else if (box.type == DP_FOURCC ("mpvd"))
            add_loss (boxes, "the motion photo's video was left out");
        else if (!dp_fourcc_is_among (box.type, "ftypmetamdatmoovfreeskip"))
            add_loss (boxes, DP_LOSS_OTHER);
    }
    /* Some phones append data that is no box. */
    guint32 last_type = rest.size >= 8 ? DP_FOURCC (rest.data + 4) : 0;
    boxes->is_truncated = rest.size ? !has_data || dp_fourcc_is_among (last_type, "metamdatmoov")
                                    : !boxes->has_items && !boxes->has_movie;
    if (rest.size)
        add_loss (boxes, DP_LOSS_OTHER);
    if (boxes->has_tone_map)
        add_loss (boxes, DP_LOSS_GAIN_MAP);

    for (guint i = 0; i < meta.properties->len; i++)
        take_property (boxes, g_array_index (meta.properties, DpBox, i));
    for (Entry entry; next_entry (&meta, &entry);)
        if (entry.item == meta.primary)
            take_primary (boxes, &meta, &entry);
}

void
dp_heif_boxes_disarm (guint8 *file, gsize size)
{
    g_auto (Meta) meta = open_meta (file, size);

    /* The link 0 stands for no property. */
    for (Entry entry; next_entry (&meta, &entry);)
        for (gsize i = 0; i < entry.n_links; i++)
            if (dp_fourcc_is_among (linked_property (&meta, &entry, i).type, "irotimir"))
                memset (file + (entry.links - file) + i * meta.link_bytes, 0, meta.link_bytes);
}

/* Puts an item's crop, turn and mirror last, and makes them essential. */
static void
mend_entry (guint8 *file, const Meta *meta, const Entry *entry, guint32 width, guint32 height)
{
    guint8 sorted[2 * G_MAXUINT8], *out = sorted;
    gboolean is_turned = FALSE;

    for (int late = 0; late < 2; late++)
        for (gsize i = 0; i < entry->n_links; i++) {
            DpBox property = linked_property (meta, entry, i);
            if (dp_fourcc_is_among (property.type, "clapirotimir") != late)
                continue;
            memcpy (out, entry->links + i * meta->link_bytes, meta->link_bytes);
            *out |= late << 7;
            out += meta->link_bytes;
            is_turned |= property.type == DP_FOURCC ("irot");
        }
    memcpy (file + (entry->links - file), sorted, out - sorted);

    for (gsize i = 0; is_turned && i < entry->n_links; i++) {
        DpBox property = linked_property (meta, entry, i);
        dp_box_skip (&property, VERSION_AND_FLAGS_BYTES);
        if (property.type != DP_FOURCC ("ispe") || property.size < 8 ||
            dp_read_big_endian (property.data, 4) != height ||
            dp_read_big_endian (property.data + 4, 4) != width)
            continue;
        dp_write_big_endian (file + (property.data - file), 4, width);
        dp_write_big_endian (file + (property.data - file) + 4, 4, height);
    }
}

void
dp_heif_boxes_mend (guint8 *file, gsize size, guint32 width, guint32 height)
{
    g_auto (Meta) meta = open_meta (file, size);

    for (Entry entry; next_entry (&meta, &entry);)
        mend_entry (file, &meta, &entry, width, height);
}
