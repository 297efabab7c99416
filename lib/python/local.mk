# The Python package is installed by pip, not by make.
EXTRA_DIST += \
	lib/python/pyproject.toml lib/python/backend/METADATA.in \
	lib/python/backend/dirtypaper_build.py lib/python/backend/dirtypaper_bundle.py \
	lib/python/dirtypaper/__init__.py lib/python/dirtypaper/_attack.py \
	lib/python/dirtypaper/_calls.py lib/python/dirtypaper/_codec.py \
	lib/python/dirtypaper/_embed.py lib/python/dirtypaper/_errors.py \
	lib/python/dirtypaper/_extract.py lib/python/dirtypaper/_files.py \
	lib/python/dirtypaper/_key.py lib/python/dirtypaper/_library.py \
	lib/python/dirtypaper/_picture.py lib/python/dirtypaper/_pillow.py \
	lib/python/dirtypaper/_trace.py lib/python/dirtypaper/py.typed
