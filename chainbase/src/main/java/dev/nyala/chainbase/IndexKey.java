package dev.nyala.chainbase;

/** One key of one index. */
record IndexKey(Index<?> index, Key key) {
  @Override
  public int hashCode() {
    return index.hash(key);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof IndexKey that && index.equals(that.index) && key.equals(that.key);
  }
}
