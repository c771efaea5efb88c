package dev.nyala.chainbase;

/** Another state, which a {@link Mirror} copies piece by piece. */
public interface Origin {
  /** Tells whether the origin has any rows of this table. */
  boolean serves(Table<?> table);

  /** Tells whether to ask for these keys of a table that it serves. If not, it has none of them. */
  boolean mayHold(Index<?> index, KeyRange range);

  /**
   * Fetches at least the start of a range, or its end if not {@code ascending}. One thread calls it
   * at a time. What it throws goes to the reader, who may ask again.
   *
   * @param known may be read meanwhile, and then fetches in turn
   * @return rows for which {@link FetchedRows#reaches} holds at that edge
   */
  FetchedRows fetch(Index<?> index, KeyRange range, boolean ascending, Mirror known);
}
