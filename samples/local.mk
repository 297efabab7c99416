noinst_PROGRAMS += samples/vectors
samples_vectors_LDADD = lib/libdirtypaper.la $(CORE_LIBS)
# Samples link the installed interface, as a user's program does.
noinst_PROGRAMS += samples/make-host samples/mark-in-memory
samples_make_host_LDADD = lib/libdirtypaper.la $(CORE_LIBS)
samples_mark_in_memory_LDADD = lib/libdirtypaper.la $(CORE_LIBS)

EXTRA_DIST += samples/coffee.jpg samples/demo.sh samples/figure.sh samples/gnu-parallel.sh \
	samples/mark.py samples/slurm-array.sh
