package dev.nyala.testing;

import dev.nyala.node.fork.Fork;
import java.nio.file.Path;
import java.util.Optional;

/** A running chain for {@link TestChain#fork}. Immutable. */
public final class Source {
  private final String url;
  private final Optional<Long> blockNumber;
  private final Optional<Path> cache;

  private Source(String url, Optional<Long> blockNumber, Optional<Path> cache) {
    this.url = url;
    this.blockNumber = blockNumber;
    this.cache = cache;
  }

  /** The head of the chain whose API is here, such as {@code https://node.example}. */
  public static Source at(String url) {
    return new Source(url, Optional.empty(), Optional.empty());
  }

  /** The same chain after this block. The API must be that of a Nyala which keeps past state. */
  public Source atBlock(long number) {
    return new Source(url, Optional.of(number), cache);
  }

  /**
   * Keeps what is fetched in a folder, for one open chain at a time. A later fork goes on from the
   * same block, and asks the API only for what the folder lacks.
   */
  public Source cachedIn(Path folder) {
    return new Source(url, blockNumber, Optional.of(folder));
  }

  Fork open() {
    return cache
        .map(folder -> Fork.cachedIn(folder, url, blockNumber))
        .orElseGet(() -> Fork.inMemory(url, blockNumber));
  }
}
