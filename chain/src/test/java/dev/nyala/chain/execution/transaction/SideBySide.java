package dev.nyala.chain.execution.transaction;

import static dev.nyala.chain.TestState.ALICE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.TestExecution;
import dev.nyala.chain.TestState;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.block.ExecutedBlock;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.state.RowConflicts;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.CommittedChanges;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.OptimisticState;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.StateView;
import dev.nyala.chainbase.Table;
import dev.nyala.chainbase.WritableState;
import dev.nyala.chainbase.WriteLog;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/**
 * Runs transactions of Alice's contract ahead of their turn, and requires the result that a serial
 * block gives: the same refusals, traces, state and deltas.
 */
final class SideBySide {
  private final Consumer<WritableState> prepare;
  private final Consumer<ActionContext> earlier;

  /** {@code earlier} is a transaction that is committed before any runs ahead. */
  SideBySide(Consumer<WritableState> prepare, Consumer<ActionContext> earlier) {
    this.prepare = prepare;
    this.earlier = earlier;
  }

  /** All start before the first is committed. Returns which were kept. */
  List<Boolean> run(List<Consumer<ActionContext>> contracts) {
    return run(contracts, contracts.size());
  }

  /** As {@link #run}, but each reads the drafts of those before it. */
  List<Boolean> runOverDrafts(List<Consumer<ActionContext>> contracts) {
    return run(contracts, contracts.size(), _ -> true);
  }

  /** Each starts when this many before it are still to be committed. */
  List<Boolean> run(List<Consumer<ActionContext>> contracts, int lead) {
    return run(contracts, lead, _ -> false);
  }

  /** Those at the positions that {@code shares} picks leave a draft, unless they fail. */
  List<Boolean> run(List<Consumer<ActionContext>> contracts, int lead, IntPredicate shares) {
    var serial = new Block(contracts);
    var receipts = new ArrayList<TransactionReceipt.Packed>();
    var errors = new ArrayList<Optional<ErrorCode>>();
    for (PackedTransaction transaction : serial.transactions) {
      TransactionResult result =
          serial.pending.push(transaction, Block.KEYS, CpuBudget.billed(100));
      var header = new ReceiptHeader(TransactionStatus.EXECUTED, 100, 0);
      receipts.add(
          new TransactionReceipt.Packed(
              Objects.requireNonNullElse(result.receipt(), header), transaction));
      errors.add(Optional.ofNullable(result.error()).map(ChainException::errorCode));
    }

    var parallel = new Block(contracts);
    var kept = new ArrayList<Boolean>();
    try (var committed = new CommittedChanges(parallel.layer, RowConflicts.RULES, 16);
        StateView base = parallel.database.view(committed.base())) {
      var attempts = new ArrayList<Optional<OptimisticTransaction>>();
      for (int turn = 0; turn < receipts.size(); turn++) {
        while (attempts.size() <= Math.min(turn + lead, receipts.size() - 1)) {
          int position = attempts.size();
          var ahead = new OptimisticState(base, committed, position);
          attempts.add(parallel.attempt(ahead, receipts.get(position)));
          if (attempts.getLast().isPresent() && shares.test(position)) {
            var _ = ahead.share(null);
          }
        }
        TransactionReceipt.Packed receipt = receipts.get(turn);
        kept.add(attempts.get(turn).map(it -> parallel.pending.commit(it, receipt)).orElse(false));
        assertThat(kept.getLast() ? Optional.empty() : parallel.refusalOf(receipt))
            .isEqualTo(errors.get(turn));
        committed.publish();
      }
    }
    assertThat(parallel.finish()).isEqualTo(serial.finish());
    return kept;
  }

  private final class Block {
    static final Set<PublicKey> KEYS = TestState.keys("alice");

    final Database database = Database.inMemory(Tables.SCHEMA);
    final StateLayer layer;
    final PendingBlock pending;
    final List<PackedTransaction> transactions = new ArrayList<>();

    Block(List<Consumer<ActionContext>> contracts) {
      StateLayer parent = TestState.createIn(database);
      prepare.accept(parent);
      layer = database.newLayer(parent.seal());
      var execution = new TestExecution(layer);
      execution.deploy(
          ALICE,
          context -> {
            Bytes data = context.action().data();
            (data.isEmpty() ? earlier : contracts.get(new ByteReader(data).readUint8()))
                .accept(context);
          });
      pending = execution.start(BlockMode.VALIDATING);
      TestExecution.succeeded(execution.push(pending, TestState.action(ALICE, "run", "alice")));
      for (int i = 0; i < contracts.size(); i++) {
        transactions.add(
            execution.transaction(Action.of(ALICE, "run", ALICE, new ByteWriter().writeUint8(i))));
      }
    }

    Optional<OptimisticTransaction> attempt(
        OptimisticState ahead, TransactionReceipt.Packed receipt) {
      try {
        return Optional.of(pending.runAhead(ahead, receipt, KEYS));
      } catch (RuntimeException _) {
        return Optional.empty(); // On an inconsistent state, anything may go wrong.
      }
    }

    Optional<ErrorCode> refusalOf(TransactionReceipt receipt) {
      try {
        pending.apply(receipt, KEYS);
        return Optional.empty();
      } catch (ChainException refusal) {
        return Optional.of(refusal.errorCode());
      }
    }

    /** All that can be seen of the block, apart from times. */
    List<Object> finish() {
      ExecutedBlock block = pending.finish();
      var seen = new ArrayList<Object>(List.of(block.actions(), block.proposals()));
      for (TransactionTrace trace : block.traces()) {
        trace.actionTraces().stream()
            .map(each -> List.of(each.receipt(), each.console().toUtf8(), each.accountRamDeltas()))
            .forEach(seen::add);
      }
      WriteLog writes = layer.writeLog();
      for (Table<?> table : Tables.SCHEMA.tables()) {
        seen.add(List.of(writes.changes(table), layer.nextId(table), layer.rowCount(table)));
      }
      for (Index<?> index : Tables.SCHEMA.indices()) {
        if (!index.equals(Tables.BLOCK_SUMMARIES)) {
          layer.keys(index).forEachRemaining(seen::add);
        }
      }
      return seen;
    }
  }
}
