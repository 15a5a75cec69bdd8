"""Matrix Market. Its coordinate form is an edge list, and its array form is read here."""

import numpy as np

from socialseed.network.ties import Ties
from socialseed.readers.edge_lists.edge_list import table_ties
from socialseed.readers.parsing.matrix import check_square, matrix_ties
from socialseed.readers.parsing.source import Source, count_in
from socialseed.tables.numbers import to_numbers


def read(source: Source) -> Ties:
    banner = source.head[0].text.casefold().split() if source.head else []
    if "array" not in banner:
        return table_ties(source, "mtx")
    words = [word for row in source.table.rows() if not row.marked for word in row.text.split()]
    size = check_square([count_in(word) or 0 for word in words[:2]], source.name)
    values = to_numbers(words[2:])
    skew = "skew-symmetric" in banner
    halved = skew or "symmetric" in banner
    expected = size * (size + (-1 if skew else 1)) // 2 if halved else size * size
    if len(values) != expected:
        raise source.invalid(f"its dense matrix has {len(values):,} values, not {expected:,}")
    if halved:  # the lower half, column by column
        matrix = np.zeros((size, size))
        upper = np.triu_indices(size, int(skew))
        matrix[upper] = matrix.T[upper] = values
    else:
        matrix = values.reshape(size, size, order="F")
    return matrix_ties(matrix, source.name, source.notes, first=1)
