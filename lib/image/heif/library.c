#include "image/heif/library.h"

#include "image/metadata/iptc.h"

/* This is the widest picture that a level of AV1 allows. */
#define MAX_SIDE 16384

DpHeifFunctions dp_heif;

/* This loads the codecs where they are plugins. */
static void
start (void)
{
    dp_heif.heif_init (NULL);
}

static char *
get_version (void)
{
    return g_strdup (dp_heif.heif_get_version ());
}

static const DpSymbol symbols[] = {DP_HEIF_FUNCTIONS (DP_LIST_SYMBOL, dp_heif){0}};
static DpLibrary library = {"libheif", HEIF_SONAME, symbols, start, .get_version = get_version};

gboolean
dp_heif_check_codec (DpFormat format, gboolean for_writing, GError **error)
{
    gboolean is_avif = format == DP_FORMAT_AVIF;
    enum heif_compression_format codec = is_avif ? heif_compression_AV1 : heif_compression_HEVC;
    static const char *const plugins[2][2] = {{"libde265", "x265"}, {"dav1d", "aomenc"}};

    if (for_writing ? dp_heif.heif_have_encoder_for_format (codec)
                    : dp_heif.heif_have_decoder_for_format (codec))
        return TRUE;
    return dp_image_fail (
        error, DP_ERROR_UNSUPPORTED,
        "this libheif has no %s for %s; install its %s plugin, or use PNG or JPEG",
        for_writing ? "encoder" : "decoder", dp_format_get_name (format),
        plugins[is_avif][for_writing != FALSE]);
}

static gboolean
check_hevc (gboolean for_writing, GError **error)
{
    return dp_heif_check_codec (DP_FORMAT_HEIC, for_writing, error);
}

static gboolean
check_av1 (gboolean for_writing, GError **error)
{
    return dp_heif_check_codec (DP_FORMAT_AVIF, for_writing, error);
}

#define SHARED_MEMBERS                                                                             \
    .load = dp_heif_load, .encode = dp_heif_encode, .foretell = dp_heif_foretell,                  \
    .library = &library, .max_side = MAX_SIDE, .max_bits = 12, .deep_bits = 10,                    \
    .has_orientation = TRUE, .join = dp_iptc_join_kind,                                            \
    .kinds = DP_HOLDS_USUAL | DP_HOLDS (DP_KIND_IPTC) | DP_HOLDS (DP_KIND_CICP)

const DpFormatHandler dp_heic_handler = {SHARED_MEMBERS, .check_codec = check_hevc,
                                         .default_quality = 65};
const DpFormatHandler dp_avif_handler = {SHARED_MEMBERS, .check_codec = check_av1,
                                         .default_quality = 80};
