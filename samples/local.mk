noinst_PROGRAMS += samples/vectors
samples_vectors_LDADD = lib/libdirtypaper.la $(CORE_LIBS)
