/* The search for the longest message that one writer can prove. */
#pragma once

#include "embed/attempt.h"

/* Gives the largest size above @known and below @too_large that it proves, or else @known. */
gsize dp_capacity_search (DpAttempts *attempts, gsize known, gsize too_large, GError **error);
