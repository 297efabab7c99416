/* A record is a flat JsonObject: one result. It is written as a line of JSON or a row of CSV. */
#pragma once

#include <json-glib/json-glib.h>

/* Stores @text, replacing bytes that are not UTF-8; NULL stores null. */
void record_set_text (JsonObject *record, const char *name, const char *text);
/* Stores @value rounded to @decimals places; one that is not finite stores null. */
void record_set_rounded (JsonObject *record, const char *name, double value, int decimals);
/* NAN for a member that is absent or null. */
double record_get_number (JsonObject *record, const char *name);
/* NULL for a member that is absent or no string. */
const char *record_get_text (JsonObject *record, const char *name);

/* These append one line. Numbers take the fewest digits that read back exactly. */
void record_append_json (GString *text, JsonObject *record);
/* The members named by the NULL-terminated @columns; a NULL @record gives the header. Text that a
 * spreadsheet would run as a formula gets an apostrophe in front. */
void record_append_csv (GString *text, JsonObject *record, const char *const *columns);

/* Prints a line of JSON on standard output. */
void record_print (JsonObject *record);
/* Parses one line; NULL if it is not a JSON object. */
JsonObject *record_parse (const char *line);
