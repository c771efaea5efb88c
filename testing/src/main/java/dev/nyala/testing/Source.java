package dev.nyala.testing;

import dev.nyala.node.fork.Fork;
import dev.nyala.node.fork.ForkSource;
import dev.nyala.node.fork.SourceUrl;
import java.nio.file.Path;
import java.util.Optional;

/** A running chain for {@link TestChain#fork}. Immutable. */
public final class Source {
  private final ForkSource source;
  private final Optional<Path> cache;

  private Source(ForkSource source, Optional<Path> cache) {
    this.source = source;
    this.cache = cache;
  }

  /** The head of the chain whose API is here, such as {@code https://node.example}. */
  public static Source at(String url) {
    return new Source(
        new ForkSource(new SourceUrl(url), Optional.empty(), false), Optional.empty());
  }

  /** The same chain after this block. The API must be that of a Nyala which keeps past state. */
  public Source atBlock(long number) {
    return new Source(
        new ForkSource(source.url(), Optional.of(number), source.hasUniqueRows()), cache);
  }

  /**
   * Vouches that no two rows of an indexed table have the same bytes, as in any {@code
   * multi_index}. A nodeos is then not asked for the whole table, which may be too large for that.
   */
  public Source withUniqueRows() {
    return new Source(new ForkSource(source.url(), source.blockNum(), true), cache);
  }

  /**
   * Keeps what is fetched in a folder, for one open chain at a time. A later fork goes on from the
   * same block, and asks the API only for what the folder lacks.
   */
  public Source cachedIn(Path folder) {
    return new Source(source, Optional.of(folder));
  }

  Fork open() {
    return cache
        .map(folder -> Fork.cachedIn(folder, source))
        .orElseGet(() -> Fork.inMemory(source));
  }
}
