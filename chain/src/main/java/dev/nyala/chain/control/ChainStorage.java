package dev.nyala.chain.control;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.chainbase.Database;
import dev.nyala.protocol.Digest;
import org.jspecify.annotations.Nullable;

/**
 * Where a chain keeps things. Whoever opened these closes them, after the chain.
 *
 * @param log null keeps no irreversible blocks
 * @param journal null keeps no reversible blocks across a restart
 */
public record ChainStorage(
    Database database, @Nullable BlockLog log, @Nullable ReversibleJournal journal) {
  /** State alone, for an audit or a test. */
  public static ChainStorage of(Database database) {
    return new ChainStorage(database, null, null);
  }

  public Digest chainId() {
    return CheckpointMetadata.of(database).chainId();
  }
}
