/* Opens a codec's library when its format is first met. Linking them all would add several
 * milliseconds to every start, and would make the program depend on them. */
#pragma once

#include <glib.h>

/* A format lists the functions that it calls in a macro. These two turn that list into a struct of
 * pointers with the functions' own names, and into the rows of a DpSymbol table for @functions. */
#define DP_DECLARE_POINTER(functions, name) __typeof__ (name) *(name);
#define DP_LIST_SYMBOL(functions, name) {#name, &(functions).name},

typedef struct {
    const char *name;
    void *pointer; /* to the function pointer that is filled in */
} DpSymbol;

typedef struct {
    const char *name, *soname;
    const DpSymbol *symbols; /* ends with a row of NULL */
    void (*start) (void);    /* called once after loading, unless it is NULL */
    char *(*get_version) (void);
    gboolean was_tried;
    char *failure;
} DpLibrary;

/* Loads @library for good, unless that was done. @format_name is for the error. */
gboolean dp_library_load (DpLibrary *library, const char *format_name, GError **error);
