"""Running a study as small jobs: on threads or a cluster, with finished work kept."""
