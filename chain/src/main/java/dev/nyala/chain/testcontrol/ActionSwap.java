package dev.nyala.chain.testcontrol;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.Merkle;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Forges one block that no producer could have built, such as one whose transaction never ends, and
 * relays it unexecuted. It is a copy of the next Savanna block that holds a chosen action, in the
 * slot after it, with that action renamed. Thread-safe.
 */
public final class ActionSwap implements ChainListener {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  /**
   * What to forge.
   *
   * @param transactionKey signs the changed transactions
   * @param blockKey signs the forged block
   * @param thenStop whether the node stops once it has passed the block on
   */
  public record Order(
      Name from, Name to, PrivateKey transactionKey, PrivateKey blockKey, boolean thenStop) {}

  private final Chain chain;
  private final Runnable stop;
  private @Nullable Order order;

  public ActionSwap(Chain chain, Runnable stop) {
    this.chain = chain;
    this.stop = stop;
  }

  /** Replaces any earlier order. */
  public synchronized void arm(Order order) {
    this.order = order;
  }

  @Override
  public synchronized void onBlockApplied(AppliedBlock applied) {
    Order armed = order;
    SignedBlock block = applied.block();
    if (armed == null || !block.header().isProperSavanna()) {
      return;
    }
    List<TransactionReceipt> swapped =
        block.transactions().stream().map(receipt -> swapIn(receipt, armed)).toList();
    if (swapped.equals(block.transactions())) {
      return;
    }
    order = null;
    SignedBlock forged = childWith(swapped, block, armed.blockKey());
    LOG.info("Swapped action {} to {} in the forged {}", armed.from(), armed.to(), forged);
    var received = chain.receive(forged);
    if (armed.thenStop()) {
      var _ = received.thenRun(stop);
    }
  }

  private TransactionReceipt swapIn(TransactionReceipt receipt, Order armed) {
    if (!(receipt instanceof TransactionReceipt.Packed(var header, var packed))) {
      return receipt;
    }
    Transaction sound = packed.transaction();
    List<Action> actions = sound.actions().stream().map(each -> swapIn(each, armed)).toList();
    if (actions.equals(sound.actions())) {
      return receipt;
    }
    var changed =
        new Transaction(
            sound.expiration(),
            sound.refBlockNum(),
            sound.refBlockPrefix(),
            sound.maxNetUsageWords(),
            sound.maxCpuUsageMs(),
            sound.delaySec(),
            sound.contextFreeActions(),
            actions,
            sound.transactionExtensions());
    return new TransactionReceipt.Packed(
        header, PackedTransaction.sign(changed, chain.chainId(), List.of(armed.transactionKey())));
  }

  private static Action swapIn(Action action, Order armed) {
    return action.name().equals(armed.from())
        ? new Action(action.account(), armed.to(), action.authorization(), action.data())
        : action;
  }

  /** The child repeats its parent's claim, and so must not carry a certificate. */
  private static SignedBlock childWith(
      List<TransactionReceipt> receipts, SignedBlock parent, PrivateKey key) {
    BlockHeader model = parent.header();
    var header =
        new BlockHeader(
            model.timestamp().next(),
            model.producer(),
            model.confirmed(),
            parent.id(),
            Merkle.transactionRoot(receipts, true),
            model.actionMroot(),
            model.scheduleVersion(),
            model.newProducers(),
            model.headerExtensions());
    return new SignedBlock(header, key.sign(header.id()), receipts, List.of());
  }
}
