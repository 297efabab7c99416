/* What bench does to each picture, worked out from its options. */
#pragma once

#include "bench/suites.h"
#include "recipe.h"

#define DEFAULT_BYTES "16,64,256,1024,4096"
#define DEFAULT_SEARCH "jpeg,social,edit"
#define DEFAULT_SEARCH_PSNR "40,44,48"

/* Another watermarking program. */
typedef struct {
    char *name;
    char **embed, **extract;
} Tool;

typedef struct {
    char *name;     /* a chain, unless there is a command */
    char **command; /* of an outside attack, or NULL */
} Attack;

/* One way to mark. It is tried against every attack of the plan, or if it is a search, for the
 * largest message that passes all of its own. */
typedef struct {
    const Tool *tool; /* NULL for dirtypaper itself */
    Recipe recipe;
    gsize n_bytes;      /* 0 in a search */
    const char *target; /* of a search: a chain, a preset or an outside attack */
    GPtrArray *attacks; /* of Attack */
    char *label;        /* how it differs from the others; a search's omits the PSNR */
} Variant;

typedef struct {
    const char *bytes, *psnr, *schemes, *attacks, *suite, *search, *search_psnr;
    const char *const *survive, *const *attack_commands;
    const char *const *tool_names, *const *tool_embeds, *const *tool_extracts;
    gboolean no_search;
    guint64 seed, timeout_seconds;
} PlanOptions;

typedef struct {
    const Suite *suite;  /* or NULL */
    GPtrArray *attacks;  /* of Attack */
    GPtrArray *variants; /* of Variant: first the trials, then the searches */
    guint n_trials;
    GPtrArray *tools;
    GStringChunk *texts;
    guint64 seed;
    guint timeout_seconds;
} Plan;

/* Adds the options to @line, and sets their defaults. */
void option_plan (CommandLine *line, PlanOptions *options);
/* The new plan has its tools and attacks; variants_add completes it. */
Plan *plan_new (const PlanOptions *options, GError **error);
void plan_free (Plan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Plan, plan_free)

/* Returns the attacks that a search for @target must pass. */
GPtrArray *plan_expand_target (const Plan *plan, const char *target, GError **error);
/* Returns a text that differs between any two plans. */
char *plan_describe (const Plan *plan);
