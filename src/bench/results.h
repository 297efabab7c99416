/* The rows of a bench run, and what is counted from them. */
#pragma once

#include "bench/plan.h"
#include "kit/record.h"

typedef struct {
    const Plan *plan;
    GPtrArray *rows;            /* all, in order */
    GPtrArray *rows_by_variant; /* a GPtrArray of rows for each */
    GPtrArray *views;           /* the records that have pictures, with "file" and "label" added */
    GHashTable *files;          /* that have rows */
} Results;

Results *results_new (const Plan *plan);
void results_free (Results *results);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Results, results_free)

/* Adds what run_trials or run_search made of @file. @file must outlive @results. */
void results_add (Results *results, guint variant, const char *file, JsonObject *record);

/* Picks a variant's rows: those of @kind, and of @attack unless that is NULL. */
typedef struct {
    guint variant;
    const char *kind, *attack;
} Selection;

/* Counts the rows whose @member is the text @value, or all rows if @member is NULL. */
guint results_count (const Results *results, Selection selection, const char *member,
                     const char *value);
/* Returns whether some mark was made without knowing of the attack, or none was made at all. */
gboolean results_are_untold (const Results *results, Selection selection);
/* Returns a quantile of a numeric member, such as 0.5 for the median, or NAN if no row has it. */
double results_quantile (const Results *results, Selection selection, const char *member,
                         double quantile);
