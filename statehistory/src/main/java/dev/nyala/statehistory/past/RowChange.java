package dev.nyala.statehistory.past;

import dev.nyala.chain.state.ContractRow;
import dev.nyala.protocol.Bytes;
import java.util.Optional;

/**
 * What one action, or else one whole block, made of a contract's row.
 *
 * @param position orders a row's changes, and so says where a listing goes on
 * @param row empty if it was removed
 * @param abi the contract's, after that block
 * @param writer empty if it is not known
 */
public record RowChange(
    long position,
    PastBlock block,
    Optional<ContractRow> row,
    Bytes abi,
    Optional<RowWriter> writer) {
  /** The step that leaves a row as its block does. */
  static final long LAST_STEP = (1L << 30) - 1;

  private static final int STEP_BITS = 30;

  /** The position before all the changes of a block. */
  public static long positionOf(long blockNum) {
    return position(blockNum, 0);
  }

  static long position(long blockNum, long step) {
    return blockNum << STEP_BITS | step;
  }

  static long blockAt(long position) {
    return position >>> STEP_BITS;
  }
}
