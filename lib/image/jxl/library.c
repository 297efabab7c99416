#include "image/jxl/library.h"

DpJxlFunctions dp_jxl;

static char *
get_version (void)
{
    guint version = dp_jxl.JxlDecoderVersion ();
    return g_strdup_printf ("%u.%u.%u", version / 1000000, version / 1000 % 1000, version % 1000);
}

static const DpSymbol symbols[] = {DP_JXL_FUNCTIONS (DP_LIST_SYMBOL, dp_jxl){0}};
static DpLibrary library = {"libjxl", JXL_SONAME, symbols, .get_version = get_version};

const DpFormatHandler dp_jxl_handler = {
    .load = dp_jxl_load,
    .encode = dp_jxl_encode,
    .library = &library,
    .default_quality = 90,
    .kinds = DP_HOLDS_USUAL | DP_HOLDS (DP_KIND_CICP),
    .has_orientation = TRUE,
};
