package dev.nyala.chain.snapshot;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Digest;
import java.security.MessageDigest;

/** The hash by which two nodes show that they hold the same state. */
public final class IntegrityHash {
  private IntegrityHash() {}

  public static Digest of(StateReader state, BlockState block) {
    MessageDigest sha256 = Digest.newSha256();
    var buffer = new RowBuffer(sha256::update);
    var rows = new SnapshotRows(state, block, () -> {});
    for (Section section : Section.of(block)) {
      rows.list(section, buffer);
    }
    buffer.flush();
    return Digest.finish(sha256);
  }
}
