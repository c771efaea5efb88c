package dev.nyala.protocol.trace;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.transaction.Action;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * What one receiver did with one action. Ordinals count from 1 within the transaction; 0 is none.
 *
 * @param receipt empty if the action failed or never ran
 * @param elapsed in microseconds
 * @param console what the contract printed, which need not be UTF-8
 * @param producerBlockId empty while the block is still being built
 * @param accountRamDeltas in ascending order of account
 * @param errorCode the contract's own number for the failure, as 64 unsigned bits
 */
public record ActionTrace(
    int actionOrdinal,
    int creatorActionOrdinal,
    int closestUnnotifiedAncestorActionOrdinal,
    Optional<ActionReceipt> receipt,
    Name receiver,
    Action act,
    boolean contextFree,
    long elapsed,
    Bytes console,
    Digest trxId,
    long blockNum,
    BlockTimestamp blockTime,
    Optional<Digest> producerBlockId,
    List<AccountDelta> accountRamDeltas,
    Optional<ChainException> except,
    OptionalLong errorCode,
    Bytes returnValue) {

  private static final long FIXED_WEIGHT = 400;
  private static final long AUTHORIZATION_WEIGHT = 100;

  public ActionTrace {
    accountRamDeltas = List.copyOf(accountRamDeltas);
  }

  /** Its place among all the actions that the chain has run. It must have a receipt. */
  public long globalSequence() {
    return receipt.orElseThrow().globalSequence();
  }

  /** Estimates the bytes that it holds, with those that it shares with its notifications. */
  public long weight() {
    return FIXED_WEIGHT
        + AUTHORIZATION_WEIGHT * act.authorization().size()
        + act.data().size()
        + console.size()
        + returnValue.size();
  }
}
