/* The library's version and its error domain. */
#include "dirtypaper.h"

const char *
dp_version (void)
{
    return PACKAGE_VERSION;
}

GQuark
dp_error_quark (void)
{
    return g_quark_from_static_string ("dp-error-quark");
}
