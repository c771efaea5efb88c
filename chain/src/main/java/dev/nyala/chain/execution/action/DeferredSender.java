package dev.nyala.chain.execution.action;

import dev.nyala.chain.authorization.ReferencedAccounts;
import dev.nyala.chain.execution.deferred.DeferredQueue;
import dev.nyala.chain.execution.deferred.RamCorrections;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.execution.operation.Operation.QueueChange;
import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.execution.operation.RamSubject;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.transaction.GenerationContext;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.Optional;

/** Sends, replaces and cancels deferred transactions for the running contract. */
record DeferredSender(RunningTransaction transaction, ActionContext context) {
  void send(UInt128 senderId, Name payer, Transaction sent, boolean replace) {
    if (!isAvailable()) {
      return;
    }
    WritableState state = context.state();
    Name sender = context.receiver();
    if (!sent.contextFreeActions().isEmpty()) {
      throw ErrorCode.CFA_INSIDE_GENERATED_TX.because(
          "a deferred transaction may have no context-free actions");
    }
    ReferencedAccounts.check(state, sent, false);
    context.policy().forDeferredFrom(sender).checkActors(sent.actions());
    Transaction deferred =
        transaction.block().withGeneratedHeader(withGenerationContext(senderId, sent));
    transaction.bill().addNetUsage(DeferredQueue.retirementNetUsage(context.config()));
    new SenderAuthorization(transaction, context).checkDeferred(payer, deferred);

    Digest id = deferred.id();
    GeneratedTransactionRow replaced = DeferredQueue.find(state, sender, senderId);
    if (replaced != null) {
      removeReplaced(replaced, replace);
      id = context.has(Feature.REPLACE_DEFERRED) ? id : replaced.trxId();
    }
    GeneratedTransactionRow row =
        DeferredQueue.add(state, context.blockTime(), id, sender, senderId, payer, deferred);
    context
        .operations()
        .deferredChanged(
            replaced == null ? QueueChange.SENT : QueueChange.SENT_AS_REPLACEMENT, row);
    if (context.isNotification()
        && !payer.equals(sender)
        && !context.isPrivileged()
        && !context.has(Feature.RAM_RESTRICTIONS)) {
      context.policy().checkRamBillingInNotify(payer);
    }
    RamCause cause =
        replaced == null ? RamCause.DEFERRED_SENT : RamCause.DEFERRED_SENT_AS_REPLACEMENT;
    context.billRam(payer, row.billableSize(), cause, new RamSubject.Id(row.id()));
  }

  boolean cancel(Name sender, UInt128 senderId) {
    GeneratedTransactionRow row =
        isAvailable() ? DeferredQueue.find(context.state(), sender, senderId) : null;
    if (row == null) {
      return false;
    }
    context.operations().deferredChanged(QueueChange.CANCELLED, row);
    refund(row);
    context.state().remove(Tables.GENERATED_TRANSACTIONS, row);
    return true;
  }

  private boolean isAvailable() {
    if (context.has(Feature.DISABLE_DEFERRED_TRXS_STAGE_1)) {
      return false;
    }
    if (context.isReadOnly()) {
      throw ErrorCode.TRANSACTION.because(
          "a read-only transaction cannot send or cancel a deferred one");
    }
    return true;
  }

  /** The generation context is what makes the id of a deferred transaction unique. */
  private Transaction withGenerationContext(UInt128 senderId, Transaction sent) {
    if (!context.has(Feature.NO_DUPLICATE_DEFERRED_ID)) {
      return sent;
    }
    var actual = new GenerationContext(context.transaction().id(), senderId, context.receiver());
    Optional<GenerationContext> claimed = sent.generationContext();
    if (claimed.isEmpty()) {
      return sent.withExtensions(List.of(actual.toExtension()));
    }
    if (!claimed.get().equals(actual)) {
      throw ErrorCode.ILL_FORMED_DEFERRED_TRANSACTION_GENERATION_CONTEXT.because(
          "a deferred transaction claims " + claimed.get() + ", but comes from " + actual);
    }
    return sent;
  }

  private void removeReplaced(GeneratedTransactionRow replaced, boolean replace) {
    if (!replace) {
      throw ErrorCode.DEFERRED_TX_DUPLICATE.because(
          replaced.sender() + " already has a deferred transaction " + replaced.senderId());
    }
    if (context.has(Feature.REPLACE_DEFERRED)) {
      refund(replaced);
    } else {
      context.policy().checkDeferredReplacement();
      long size = replaced.billableSize();
      long correctionId = RamCorrections.add(context.state(), replaced.payer(), size);
      context
          .operations()
          .add(new Operation.RamOwed(correctionId, replaced.id(), replaced.payer(), size));
    }
    context.operations().deferredChanged(QueueChange.REPLACED, replaced);
    context.state().remove(Tables.GENERATED_TRANSACTIONS, replaced);
  }

  private void refund(GeneratedTransactionRow row) {
    context.billRam(
        row.payer(), -row.billableSize(), RamCause.DEFERRED_CANCELLED, new RamSubject.Id(row.id()));
  }
}
