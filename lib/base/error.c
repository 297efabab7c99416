#include "base/error.h"

#include <pthread.h>

/* GLib keeps the details in the bytes before the GError, and rounds their size up like this. */
#define ALIGNMENT (2 * sizeof (gsize))
#define DETAILS_BYTES ((sizeof (DpErrorDetails) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT)

static GQuark domain;

static DpErrorDetails *
details_of (const GError *error)
{
    return (DpErrorDetails *) ((char *) error - DETAILS_BYTES);
}

static void
reset_details (GError *error)
{
    *details_of (error) = (DpErrorDetails){0};
}

static void
copy_details (const GError *from, GError *to)
{
    *details_of (to) = *details_of (from);
}

/* G_DEFINE_EXTENDED_ERROR would give the domain another name than it was released with. */
static void
register_domain (void)
{
    domain = g_error_domain_register_static ("dp-error-quark", sizeof (DpErrorDetails),
                                             reset_details, copy_details, reset_details);
}

GQuark
dp_error_quark (void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once (&once, register_domain);
    return domain;
}

void
dp_error_detail (GError **error, DpErrorDetails details)
{
    if (error && *error && (*error)->domain == DP_ERROR)
        *details_of (*error) = details;
}

static DpErrorDetails
get_details (const GError *error)
{
    return error && error->domain == DP_ERROR ? *details_of (error) : (DpErrorDetails){0};
}

guint
dp_error_get_remedies (const GError *error)
{
    return get_details (error).remedies;
}

gsize
dp_error_get_capacity (const GError *error)
{
    return get_details (error).capacity;
}

const char *
dp_error_get_preset (const GError *error)
{
    return get_details (error).preset;
}

guint64
dp_error_get_needed (const GError *error)
{
    return get_details (error).needed;
}
