package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * The id of the latest block whose number ends in the 16 bits of {@code refBlockNum}. Only rows
 * that were set have a row.
 */
public record BlockSummaryRow(int refBlockNum, Digest blockId) implements Packable {
  public static final int COUNT = 0x10000;

  public static BlockSummaryRow read(int refBlockNum, ByteReader in) {
    return new BlockSummaryRow(refBlockNum, in.readDigest());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeDigest(blockId);
  }

  public static Key key(int refBlockNum) {
    return Key.of(refBlockNum);
  }

  /** The id for a reference block number, which is zero until a block has had that number. */
  public static Digest blockIdAt(StateReader state, int refBlockNum) {
    BlockSummaryRow row = state.get(Tables.BLOCK_SUMMARIES, key(refBlockNum));
    return row == null ? Digest.ZERO : row.blockId;
  }

  /** Stores a block's id under the low 16 bits of its number. */
  public static void remember(WritableState state, Digest blockId) {
    var row = new BlockSummaryRow((int) (blockId.blockNum() % COUNT), blockId);
    if (state.get(Tables.BLOCK_SUMMARIES, key(row.refBlockNum)) == null) {
      state.insert(Tables.BLOCK_SUMMARIES, row);
    } else {
      state.update(Tables.BLOCK_SUMMARIES, row);
    }
  }
}
