/* The module maps no memory, and so has no advice to give on pages. */
