"""Stands in, under CPython, for a heap that has only small holes."""


def within_a_hole(make, hole_bytes, failures):
    """`make`, failing on a longer result, which it adds to `failures`."""

    def limited(*arguments, **options):
        if len(made := make(*arguments, **options)) > hole_bytes:
            failures.append(made)
            raise MemoryError
        return made

    return limited
