"""Runs heavy work as tasks: the queue, worker processes, Dask and checkpoints. It knows no HTTP."""
