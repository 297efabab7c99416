cli_tests = tests/cli/bench.sh tests/cli/collections.sh tests/cli/docs.sh tests/cli/examples.sh \
	tests/cli/finding.sh tests/cli/interface.sh tests/cli/job-scripts.sh tests/cli/keys.sh tests/cli/manifest.sh \
	tests/cli/marking.sh tests/cli/mistakes.sh tests/cli/output.sh tests/cli/sim.sh tests/cli/usage.sh
cli_long_tests = tests/cli/examples-long.sh tests/cli/install.sh tests/cli/schedulers.sh
if PROGRAM
TESTS += $(cli_tests)
LONG_TESTS += $(cli_long_tests)
endif
EXTRA_DIST += $(cli_tests) $(cli_long_tests) tests/cli/examples-runner.sh tests/cli/tap.sh
EXTRA_DIST += tests/cli/options.txt tests/cli/symbols.txt .ci/debian

.PHONY: update-interface
update-interface: src/dirtypaper$(EXEEXT)
	G_TEST_BUILDDIR='$(abs_top_builddir)/tests' bash $(top_srcdir)/tests/cli/interface.sh --update
