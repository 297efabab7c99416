/* The page that trace --html writes. */
#pragma once

#include <dirtypaper.h>

/* @copies are the names of the finished @tracer's copies, NULL-terminated. */
GString *trace_page_new (const DpTracer *tracer, const char *found, const char *const *copies,
                         const char *command, GError **error);
