package dev.nyala.statehistory.vram;

/** How a table spreads its rows. Both are powers of two; {@code buckets} is for each shard. */
public record Layout(long shards, long buckets) {
  public static final Layout USUAL = new Layout(1_024, 64);
}
