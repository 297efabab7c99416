/* A record is one result, as a JsonObject. It is written as a line of JSON or a row of CSV. */
#pragma once

#include "kit/console.h"

#include <json-glib/json-glib.h>

/* Stores @text, replacing bytes that are not UTF-8; NULL stores null. */
void record_set_text (JsonObject *record, const char *name, const char *text);
/* Stores @value rounded to @decimals places; one that is not finite stores null. */
void record_set_rounded (JsonObject *record, const char *name, double value, int decimals);
/* Returns NAN for a member that is absent or null. */
double record_get_number (JsonObject *record, const char *name);
/* Returns NULL for a member that is absent or no string. */
const char *record_get_text (JsonObject *record, const char *name);
/* A member may be a list of records. These add a new one to it, which belongs to @record; and
 * give the one at @index, or NULL past the end. */
JsonObject *record_add_child (JsonObject *record, const char *name);
JsonObject *record_get_child (JsonObject *record, const char *name, guint index);
/* Adds all members of @source. */
void record_copy_members (JsonObject *record, JsonObject *source);

/* These append one line. Numbers take the fewest digits that read back exactly. */
void record_append_json (GString *text, JsonObject *record);
/* Appends the members named by the NULL-terminated @columns; a NULL @record gives the header. Text
 * that a spreadsheet would run as a formula gets an apostrophe in front. */
void record_append_csv (GString *text, JsonObject *record, const char *const *columns);

/* Makes @record a failure, with the members "error" and "status". */
void record_set_error (JsonObject *record, const GError *error);
/* Reports a failure on standard error, and gives its exit status. Any other record gives
 * STATUS_DONE. */
Status record_report_error (JsonObject *record);

/* Prints a line of JSON on standard output. */
void record_print (JsonObject *record);
/* Parses one line, and returns NULL if it is not a JSON object. */
JsonObject *record_parse (const char *line);
