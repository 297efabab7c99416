/* A table of text, for a terminal, a document or a page. The first row is its header, and the first
 * column names the rows. */
#pragma once

#include <glib.h>

typedef struct Table Table;

/* @footnote may be NULL. */
Table *table_new (const char *title, const char *footnote);
void table_free (Table *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Table, table_free)

void table_start_row (Table *table);
void table_add (Table *table, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* Adds @value to so many places, or a dash for NAN. */
void table_add_number (Table *table, double value, int decimals);
/* Tints the last cell on a page, from 0 for bad to 1 for good. */
void table_grade (Table *table, double grade);

void table_append_text (const Table *table, GString *text);
void table_append_markdown (const Table *table, GString *text);
void table_append_html (const Table *table, GString *html);
