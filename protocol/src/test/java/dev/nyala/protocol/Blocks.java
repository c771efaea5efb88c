package dev.nyala.protocol;

import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.transaction.Extension;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Blocks that link up and decode, for tests of storage and transport. No chain would accept them.
 */
public final class Blocks {
  private Blocks() {}

  /** Blocks 1 to {@code last}, of varied sizes. */
  public static List<SignedBlock> through(int last) {
    return after(Digest.ZERO, last, "main");
  }

  public static List<SignedBlock> after(Digest parent, int count, String producer) {
    var blocks = new ArrayList<SignedBlock>();
    Digest previous = parent;
    for (int i = 0; i < count; i++) {
      var header =
          new BlockHeader(
              new BlockTimestamp(previous.blockNum() + 1),
              Name.of(producer),
              0,
              previous,
              Digest.ZERO,
              Digest.ZERO,
              0,
              Optional.empty(),
              List.of());
      var padding = new Extension(9, Bytes.ofUtf8("x".repeat(i * 37 % 300)));
      blocks.add(new SignedBlock(header, Signature.K1.EMPTY, List.of(), List.of(padding)));
      previous = blocks.getLast().id();
    }
    return blocks;
  }
}
