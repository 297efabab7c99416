/* The library's version. */
#include "dirtypaper.h"

const char *
dp_version (void)
{
    return PACKAGE_VERSION;
}
