package dev.nyala.node.dev;

import dev.nyala.config.ConfigException;
import dev.nyala.node.fork.Fork;
import dev.nyala.node.fork.ForkSource;
import dev.nyala.node.fork.SourceUrl;
import dev.nyala.protocol.ChainException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that put a development chain on top of a running one. */
final class ForkOptions {
  private static final long MAX_BLOCK_NUM = 0xffff_ffffL;

  @Option(
      names = "--fork",
      paramLabel = "URL",
      description =
          "Go on from a running chain, and fetch its state from this API as it is needed. Implies"
              + " --impersonate.")
  private @Nullable String url;

  @Option(
      names = "--fork-block",
      paramLabel = "NUMBER",
      description = "Go on from this block. The source must be a Nyala that keeps past state.")
  private @Nullable Long blockNum;

  @Option(
      names = "--fork-cache",
      paramLabel = "FOLDER",
      description = "Keep what is fetched here. Later runs go on from the same block.")
  private @Nullable Path cache;

  @Option(
      names = "--fork-unique-rows",
      description =
          "Take it that no two rows of an indexed table have the same bytes, as in any multi_index."
              + " A nodeos is then not asked for the whole table.")
  private boolean hasUniqueRows;

  /** Whether to fork. Refuses options that contradict each other. */
  boolean areGiven(boolean hasSnapshot, boolean hasDataDir) {
    if (url == null && (blockNum != null || cache != null || hasUniqueRows)) {
      throw new ConfigException(
          "--fork-block, --fork-cache and --fork-unique-rows need --fork and a URL.");
    }
    if (url != null && hasSnapshot) {
      throw new ConfigException("Give either --fork or --snapshot.");
    }
    if (blockNum != null && (blockNum < 1 || blockNum > MAX_BLOCK_NUM)) {
      throw new ConfigException("--fork-block takes the number of a block, not " + blockNum + ".");
    }
    if (cache != null && hasDataDir) {
      throw new ConfigException(
          "A fork with --data-dir keeps what it fetches in that folder. Leave --fork-cache out.");
    }
    return url != null;
  }

  Optional<Fork> open(Optional<DevFolder> keptChain) {
    if (url == null) {
      return Optional.empty();
    }
    var source = new ForkSource(new SourceUrl(url), Optional.ofNullable(blockNum), hasUniqueRows);
    Path kept = keptChain.map(DevFolder::forkCache).orElse(cache);
    try {
      return Optional.of(kept == null ? Fork.cachedForUser(source) : Fork.cachedIn(kept, source));
    } catch (ChainException refusal) {
      throw new ConfigException("--fork: " + refusal.detail() + ".");
    }
  }
}
