"""The environment that keeps the numerical libraries to one thread."""

# The matrices are tiny, so threads in the libraries would only fight the worker processes.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
