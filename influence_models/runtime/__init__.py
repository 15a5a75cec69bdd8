"""Where and how work runs: compiling, threads and Dask."""
