package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * The id of the latest block whose number ends in the 16 bits of {@code slot}. Only slots that were
 * set have a row.
 */
public record BlockSummaryRow(int slot, Digest blockId) implements Packable {
  public static final int SLOTS = 0x10000;

  public static BlockSummaryRow read(int slot, ByteReader in) {
    return new BlockSummaryRow(slot, in.readDigest());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeDigest(blockId);
  }

  public static Key key(int slot) {
    return Key.of(slot);
  }

  /** The id in a slot, which is zero until a block has used the slot. */
  public static Digest blockIdAt(StateReader state, int slot) {
    BlockSummaryRow row = state.get(Tables.BLOCK_SUMMARIES, key(slot));
    return row == null ? Digest.ZERO : row.blockId;
  }

  /** Puts a block's id in its slot. */
  public static void remember(WritableState state, Digest blockId) {
    var row = new BlockSummaryRow((int) (blockId.blockNum() % SLOTS), blockId);
    if (state.get(Tables.BLOCK_SUMMARIES, key(row.slot)) == null) {
      state.insert(Tables.BLOCK_SUMMARIES, row);
    } else {
      state.update(Tables.BLOCK_SUMMARIES, row);
    }
  }
}
