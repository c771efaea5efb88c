package dev.nyala.chain.execution.transaction;

import dev.nyala.chain.authorization.Credentials;
import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.execution.TransactionMetadata;
import dev.nyala.chain.execution.TransactionRequest;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.TransactionType;
import dev.nyala.chain.execution.action.RunningTransaction;
import dev.nyala.chain.execution.deferred.DeferredQueue;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.execution.operation.RamSubject;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.PermissionUsageRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.state.TransactionRow;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.UndoSession;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs a transaction that a user sent. */
public final class InputTransaction {
  // What these take in warm code.
  private static final long TRANSACTION_NANOS = 5_000;
  private static final long SIGNATURE_NANOS = 25_000;
  private static final long BYTE_NANOS = 2;

  private static final ReceiptHeader READ_ONLY_RECEIPT =
      new ReceiptHeader(TransactionStatus.EXECUTED, 0, 0);

  private final TransactionRequest request;
  private final Transaction transaction;
  private final TransactionContext context;
  private final RunningTransaction running;

  /** Set if the transaction asks for a delay, and so is queued instead of run. */
  private @Nullable AccountDelta queueRamDelta;

  InputTransaction(
      TransactionEnvironment environment, TransactionRequest request, CpuBudget budget) {
    BlockContext block = environment.block();
    PackedTransaction packed = request.transaction();
    var metadata =
        new TransactionMetadata(
            packed,
            packed.id(),
            request.type(),
            block.time(),
            environment.policy(),
            block.options().mode() == BlockMode.TRUSTING && request.type() == TransactionType.INPUT,
            request.traced() || block.options().traces());
    this.request = request;
    this.transaction = packed.transaction();
    this.context = new TransactionContext(environment, metadata, budget);
    this.running = context.running();
  }

  public static ExecutedTransaction execute(
      TransactionEnvironment environment, TransactionRequest request, CpuBudget budget) {
    return new InputTransaction(environment, request, budget).execute();
  }

  private ExecutedTransaction execute() {
    UndoSession writes = context.attempt(this::checkAndRun);
    return writes == null
        ? new ExecutedTransaction(context.result(null, queueRamDelta, null), null)
        : succeeded(writes);
  }

  /** Does all but the steps in order, which its state keeps for later. Throws if it fails. */
  void runAhead(long workNanosMax, long elapsedMicrosMax) {
    running.timer().limitWork(workNanosMax, elapsedMicrosMax);
    checkAndRun();
    context.settle();
    prefetchForCommit();
  }

  /**
   * The rows of a user who has not been seen lately would keep the commit waiting for the store.
   */
  private void prefetchForCommit() {
    WritableState state = running.state();
    Name payer = transaction.firstAuthorizer();
    state.prefetch(Tables.RESOURCE_USAGE, ResourceUsageRow.key(payer));
    state.prefetch(Tables.RESOURCE_LIMITS, ResourceLimitsRow.key(false, payer));
    for (Action action : transaction.actions()) {
      for (PermissionLevel level : action.authorization()) {
        state.prefetch(
            Tables.PERMISSION_USAGE, PermissionUsageRow.key(level.actor(), level.permission()));
        state.prefetch(Tables.ACCOUNT_METADATA, AccountMetadataRow.key(level.actor()));
      }
    }
  }

  long workNanos() {
    return running.timer().workNanos();
  }

  /** Describes it once every step has been taken. */
  ExecutedTransaction succeeded(UndoSession writes) {
    ReceiptHeader header =
        running.metadata().isReadOnly()
            ? READ_ONLY_RECEIPT
            : context.receipt(isDelayed() ? TransactionStatus.DELAYED : TransactionStatus.EXECUTED);
    TransactionResult result = context.result(header, queueRamDelta, null);
    var receipt = new TransactionReceipt.Packed(header, request.transaction());
    return new ExecutedTransaction(result, context.effects(writes, receipt, result.trace()));
  }

  /** Refuses a transaction that has expired or is in the chain already, without running it. */
  public static void requireFresh(
      StateReader state, TimePoint blockTime, PackedTransaction packed) {
    TransactionRule.requireUnexpired(packed.transaction(), blockTime);
    requireUnknown(state, packed);
  }

  private void checkAndRun() {
    running
        .timer()
        .countWork(
            TRANSACTION_NANOS
                + SIGNATURE_NANOS * request.keys().size()
                + BYTE_NANOS * request.transaction().packedTrx().size());
    TransactionRule.checkAll(running.metadata(), running.block(), running.state());
    context.openBill(initialNetUsage());
    if (running.metadata().isReadOnly()) {
      context.dispatcher().executeAll(transaction.contextFreeActions(), transaction.actions());
      return;
    }
    running.state().inOrder(this::rememberId);
    authorize();
    List<Action> due = isDelayed() ? List.of() : transaction.actions();
    context.dispatcher().executeAll(transaction.contextFreeActions(), due);
    if (isDelayed()) {
      queue();
    }
    running.state().inOrder(this::recordPermissionUse);
  }

  private boolean isDelayed() {
    return transaction.delaySec() != 0;
  }

  private long initialNetUsage() {
    PackedTransaction packed = request.transaction();
    ChainConfig config = running.config();
    long prunable = packed.prunableSize();
    long numerator = config.contextFreeDiscountNetUsageNum();
    long denominator = config.contextFreeDiscountNetUsageDen();
    if (numerator < denominator) {
      prunable = Math.ceilDiv(prunable * numerator, denominator);
    }
    long retirement = isDelayed() ? DeferredQueue.retirementNetUsage(config) : 0;
    return config.basePerTransactionNetUsage() + packed.unprunableSize() + prunable + retirement;
  }

  /** The chain remembers an id until the transaction expires, which is what prevents replays. */
  private void rememberId(WritableState state) {
    requireUnknown(state, request.transaction());
    long rowId = state.nextId(Tables.TRANSACTIONS);
    state.insert(
        Tables.TRANSACTIONS,
        new TransactionRow(rowId, transaction.expiration(), running.metadata().id()));
  }

  private static void requireUnknown(StateReader state, PackedTransaction packed) {
    Key key = TransactionRow.key(packed.transaction().expiration(), packed.id());
    if (state.get(Tables.TRANSACTIONS_BY_EXPIRATION, key) != null) {
      throw ErrorCode.TX_DUPLICATE.because(
          "transaction " + packed.id() + " has been applied already");
    }
  }

  private void authorize() {
    if (running.metadata().trusted()) {
      return;
    }
    if (request.signatures() == SignatureCheck.REQUIRED) {
      long delayMicros = TimeUnit.SECONDS.toMicros(transaction.delaySec());
      Credentials credentials = Credentials.ofKeys(request.keys(), delayMicros);
      running.authorizer().checkActions(transaction.actions(), credentials);
    } else {
      running.authorizer().checkRelevance(transaction.actions());
    }
  }

  /** In the deferred queue, a user's transaction has no sender. */
  private void queue() {
    Digest id = running.metadata().id();
    Name payer = transaction.firstAuthorizer();
    UInt128 senderId = GeneratedTransactionRow.senderIdOf(id);
    GeneratedTransactionRow row =
        DeferredQueue.add(
            running.state(), running.block().time(), id, Name.EMPTY, senderId, payer, transaction);
    long size = row.billableSize();
    running.operations().add(new Operation.TransactionDelayed(row, request.transaction()));
    running.ram().add(payer, size);
    running
        .operations()
        .ramChanged(RamCause.TRANSACTION_DELAYED, new RamSubject.Id(row.id()), payer, size);
    queueRamDelta = new AccountDelta(payer, size);
  }

  private void recordPermissionUse(WritableState state) {
    TimePoint now = running.block().time();
    for (Action action : transaction.actions()) {
      for (PermissionLevel level : action.authorization()) {
        Permissions.recordUse(state, level, now);
      }
    }
  }
}
