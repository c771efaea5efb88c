package dev.nyala.feeds.postgres;

import dev.nyala.feeds.record.ActionRecord;
import dev.nyala.feeds.record.BlockInfo;
import dev.nyala.feeds.record.BlockRecord;
import dev.nyala.feeds.record.FeedRecord;
import dev.nyala.feeds.record.KeyValueRecord;
import dev.nyala.feeds.record.RowRecord;
import dev.nyala.feeds.record.Value;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.format.RecordedAction;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The records of one transaction. They wait here, so that it holds its locks only while it writes.
 */
final class Changes {
  /** About what a record takes on the heap, apart from a contract's bytes. */
  private static final int RECORD_BYTES = 512;

  /**
   * In place of a block's number. Such blocks share a step, so a row that they all change is
   * written once.
   */
  private static final long IRREVERSIBLE = 0;

  private static final String INSERT_BLOCK =
      """
      INSERT INTO {schema}.blocks (block_num, block_id, block_time, previous, producer, transactions,
        action_count, row_count)
      VALUES (?, ?, ?, ?, ?, ?::jsonb, ?, ?)
      """;
  private static final String INSERT_ACTION =
      """
      INSERT INTO {schema}.actions (global_sequence, block_num, block_time, trx_id, action_ordinal,
        creator_action_ordinal, receiver, account, name, context_free, auth, data, raw_data,
        return_value, raw_return_value)
      VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?::jsonb, ?::jsonb, ?, ?::jsonb, ?)
      """;

  /** The last change to each row in one reversible block, or in a run of irreversible ones. */
  private record Step(long reversibleNum, Map<StateTable, Map<Values, Optional<Values>>> rows) {}

  private final List<Values> blocks = new ArrayList<>();
  private final List<Values> actions = new ArrayList<>();
  private final List<Step> steps = new ArrayList<>();

  /** Returns about how many bytes it takes. */
  long add(FeedRecord record) {
    return RECORD_BYTES
        + switch (record) {
          case BlockRecord block -> addBlock(block);
          case ActionRecord action -> addAction(action);
          case RowRecord row -> addRow(row);
          case KeyValueRecord pair -> addKeyValue(pair);
        };
  }

  private long addBlock(BlockRecord record) {
    BlockInfo block = record.block();
    String transactions = new JsonWriter().value(record::writeTransactions).toString();
    blocks.add(
        Values.of(
            block.num(),
            block.id(),
            block.time(),
            block.previous(),
            block.producer(),
            transactions,
            record.actionCount(),
            record.rowCount()));
    return transactions.length();
  }

  private long addAction(ActionRecord record) {
    RecordedAction action = record.action();
    Action act = action.act();
    String authorization =
        new JsonWriter().array(act.authorization(), AuthorityJson::level).toString();
    actions.add(
        Values.of(
            action.globalSequence(),
            record.block().num(),
            record.block().time(),
            record.transactionId(),
            action.ordinal(),
            action.creatorOrdinal(),
            action.receiver(),
            act.account(),
            act.name(),
            action.contextFree(),
            authorization,
            Jsonb.of(record.data()),
            record.data().raw(),
            Jsonb.of(record.returnValue()),
            record.returnValue().raw()));
    return authorization.length() + sizeOf(record.data()) + sizeOf(record.returnValue());
  }

  private long addRow(RowRecord row) {
    rowsOf(StateTable.CONTRACT_ROWS, row.block())
        .put(
            Values.of(
                row.code(), row.table(), row.scope(), Long.toUnsignedString(row.primaryKey())),
            row.present()
                ? Optional.of(content(row.block(), row.payer(), row.value()))
                : Optional.empty());
    return sizeOf(row.value());
  }

  private long addKeyValue(KeyValueRecord pair) {
    rowsOf(StateTable.KEY_VALUES, pair.block())
        .put(
            Values.of(pair.code(), Bytes.wrap(Digest.of(pair.key()).toArray())),
            pair.present()
                ? Optional.of(
                    content(pair.block(), pair.payer(), pair.value())
                        .and(Values.of(pair.key(), pair.table())))
                : Optional.empty());
    return pair.key().size() + sizeOf(pair.value());
  }

  private static Values content(BlockInfo block, Name payer, Value value) {
    return Values.of(payer, Jsonb.of(value), value.raw(), block.num());
  }

  private static long sizeOf(Value value) {
    return (long) value.raw().size() + value.json().map(Bytes::size).orElse(0);
  }

  private Map<Values, Optional<Values>> rowsOf(StateTable table, BlockInfo block) {
    long reversibleNum = block.isReversible() ? block.num() : IRREVERSIBLE;
    if (steps.isEmpty() || steps.getLast().reversibleNum() != reversibleNum) {
      steps.add(new Step(reversibleNum, new EnumMap<>(StateTable.class)));
    }
    return steps.getLast().rows().computeIfAbsent(table, _ -> new LinkedHashMap<>());
  }

  void writeTo(SchemaConnection session) throws SQLException {
    session.executeForEach(INSERT_BLOCK, blocks);
    session.executeForEach(INSERT_ACTION, actions);
    for (Step step : steps) {
      for (Map.Entry<StateTable, Map<Values, Optional<Values>>> rows : step.rows().entrySet()) {
        if (step.reversibleNum() != IRREVERSIBLE) {
          rows.getKey().remember(session, step.reversibleNum(), rows.getValue().keySet());
        }
        rows.getKey().change(session, rows.getValue());
      }
    }
  }
}
