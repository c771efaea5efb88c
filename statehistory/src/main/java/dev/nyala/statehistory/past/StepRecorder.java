package dev.nyala.statehistory.past;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chainbase.Key;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.statehistory.format.RecordedTransaction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Records what each action of one block made of each row, from the block's operations. */
final class StepRecorder {
  /** The rows that one action wrote, as it left them. A removed one is empty. */
  private record Writes(Map<Key, Optional<ContractRow>> rows) {}

  private record Step(int number, RowWriter writer, Optional<ContractRow> row) {}

  private final VersionWriter out;
  private final Map<Key, Step> latest = new HashMap<>();

  private StepRecorder(VersionWriter out) {
    this.out = out;
  }

  /** Call it once the block's deltas have been recorded. */
  static void record(List<Operation> operations, VersionWriter out) {
    var recorder = new StepRecorder(out);
    var ended = new ArrayList<Writes>();
    var running = new Writes(new HashMap<>());
    for (Operation operation : operations) {
      switch (operation) {
        case Operation.RowChanged(ContractTableRow table, var before, var after) -> {
          if (!Objects.equals(before, after)) {
            long primaryKey = requireNonNull(after == null ? before : after).primaryKey();
            running
                .rows()
                .put(
                    Versions.rowKey(table.code(), table.scope(), table.table(), primaryKey),
                    Optional.ofNullable(after));
          }
        }
        case Operation.ActionEnded _ -> {
          ended.add(running);
          running = new Writes(new HashMap<>());
        }
        case Operation.TransactionEnded _, Operation.OnerrorStarted _ -> {
          if (operation instanceof Operation.TransactionEnded(TransactionTrace trace)) {
            recorder.add(RecordedTransaction.executedIn(trace), ended);
          }
          ended.clear();
          running.rows().clear();
        }
        default -> {}
      }
    }
    recorder.latest.forEach(recorder::storeLast);
  }

  /** A transaction that was undone has writes, but no actions. */
  private void add(List<ActionTrace> executed, List<Writes> writes) {
    for (int i = 0; i < executed.size(); i++) {
      RowWriter writer = RowWriter.of(executed.get(i));
      writes
          .get(i)
          .rows()
          .forEach(
              (key, row) -> {
                Step earlier = latest.get(key);
                if (earlier != null) {
                  store(key, earlier.number(), earlier.writer(), storedForm(earlier));
                }
                latest.put(key, new Step(earlier == null ? 0 : earlier.number() + 1, writer, row));
              });
    }
  }

  /** The row gets a version even if the block left it as it was. */
  private void storeLast(Key key, Step step) {
    byte[] version = Objects.requireNonNullElse(out.get(Space.ROWS, key), VersionWriter.REMOVED);
    if (!out.hasWritten(Space.ROWS, key)) {
      out.put(Space.ROWS, key, version);
    }
    byte[] written = storedForm(step);
    if (Arrays.equals(written, version)) {
      store(key, RowChange.LAST_STEP, step.writer(), new byte[0]);
    } else {
      store(key, step.number(), step.writer(), written);
    }
  }

  private void store(Key row, long step, RowWriter writer, byte[] value) {
    out.put(
        Space.STEPS,
        Versions.keyAt(row, RowChange.position(out.blockNum(), step)),
        new ByteWriter().write(writer).writeRaw(value).toArray());
  }

  private static byte[] storedForm(Step step) {
    return step.row()
        .map(row -> new ByteWriter().writeName(row.payer()).writeLargeBytes(row.value()).toArray())
        .orElse(VersionWriter.REMOVED);
  }
}
