noinst_PROGRAMS += samples/vectors
samples_vectors_LDADD = lib/libdirtypaper.la $(CORE_LIBS)
# Samples link the installed interface, as a user's program does.
noinst_PROGRAMS += samples/make-host
samples_make_host_LDADD = lib/libdirtypaper.la $(CORE_LIBS)
EXTRA_DIST += samples/mark-in-memory.c

EXTRA_DIST += samples/demo.sh samples/gnu-parallel.sh samples/mark.py samples/slurm-array.sh
