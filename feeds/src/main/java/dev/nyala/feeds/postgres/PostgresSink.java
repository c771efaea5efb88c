package dev.nyala.feeds.postgres;

import dev.nyala.feeds.FeedChain;
import dev.nyala.feeds.ReplacedException;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.StreamException;
import dev.nyala.feeds.record.FeedRecord;
import dev.nyala.feeds.record.Selection;
import dev.nyala.protocol.Bytes;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Commits records and their cursor in one transaction. Each begins by changing the cursor's row,
 * provided that this is still its writer. That needs no state in the session, so a pooler may stand
 * in between.
 */
final class PostgresSink implements Sink {
  private static final Batching BATCHING = new Batching(4 << 20, 16 << 20);

  /** Statements that go with a cursor. */
  private interface Statements {
    void run() throws SQLException;
  }

  private final SchemaConnection session;
  private final FeedChain chain;

  /** The selection of tables, in one form for all ways to order it. */
  private final String tables;

  private long writer;

  /**
   * Checked too, since a schema that was restored or made anew may have the same writer's number.
   */
  private long commits;

  private Changes changes = new Changes();

  private PostgresSink(SchemaConnection session, Selection selection, FeedChain chain) {
    this.session = session;
    this.chain = chain;
    tables =
        selection.tables().isEmpty()
            ? "none"
            : selection.tables().stream()
                .map(Object::toString)
                .sorted()
                .distinct()
                .collect(Collectors.joining(" "));
  }

  static Sink open(PostgresSettings settings, Selection selection, FeedChain chain)
      throws IOException {
    var sink = new PostgresSink(new SchemaConnection(settings), selection, chain);
    try {
      // A node that cannot continue the stream says so at once, and fences nobody off.
      sink.session.inTransaction(
          () -> {
            Schema.open(sink.session);
            return sink.readCursor();
          });
      return sink;
    } catch (IOException | RuntimeException failure) {
      sink.close();
      throw failure;
    }
  }

  @Override
  public Batching batching() {
    return BATCHING;
  }

  @Override
  public long progress() throws IOException {
    return session.inTransaction(() -> number("SELECT commits FROM {schema}.feed"));
  }

  /**
   * It waits for a transaction that the last writer has open, and so reads the cursor after that.
   */
  @Override
  public Optional<StreamCursor> takeOver() throws IOException {
    return session.inTransaction(
        () -> {
          writer = number("UPDATE {schema}.feed SET writer = writer + 1 RETURNING writer");
          commits = number("SELECT commits FROM {schema}.feed");
          return readCursor();
        });
  }

  private long number(String sql) throws SQLException {
    return session.query(sql, row -> row.getLong(1)).orElseThrow();
  }

  private Optional<StreamCursor> readCursor() throws SQLException {
    return session.query(
        "SELECT cursor, tables FROM {schema}.feed WHERE cursor IS NOT NULL",
        row -> {
          StreamCursor cursor = StreamCursor.parse(Bytes.ofUtf8(row.getString("cursor")));
          chain.requireOurs(cursor);
          String kept = row.getString("tables");
          if (!tables.equals(kept)) {
            throw new StreamException(
                "its rows are those of %s, so with %s some would be missing or stale. Set postgres-table as it was."
                    .formatted(kept, tables));
          }
          return cursor;
        });
  }

  @Override
  public long write(FeedRecord record) {
    return changes.add(record);
  }

  @Override
  public void commit(StreamCursor cursor) throws IOException {
    store(
        cursor,
        () -> {
          changes.writeTo(session);
          for (StateTable table : StateTable.values()) {
            table.forgetThrough(session, cursor.blocks().getFirst().blockNum());
          }
        });
    changes = new Changes();
  }

  @Override
  public void undo(StreamCursor cursor) throws IOException {
    store(
        cursor,
        () -> {
          session.execute("DELETE FROM {schema}.blocks WHERE block_num > ?", cursor.lastNum());
          session.execute("DELETE FROM {schema}.actions WHERE block_num > ?", cursor.lastNum());
          for (StateTable table : StateTable.values()) {
            table.undoAfter(session, cursor.lastNum());
          }
        });
  }

  private void store(StreamCursor cursor, Statements statements) throws IOException {
    session.inTransaction(
        () -> {
          int changed =
              session.execute(
                  "UPDATE {schema}.feed SET cursor = ?::jsonb, tables = ?, commits = commits + 1 WHERE writer = ? AND commits = ?",
                  cursor.toJson().toUtf8(),
                  tables,
                  writer,
                  commits);
          if (changed == 0) {
            throw new ReplacedException();
          }
          statements.run();
          return cursor;
        });
    commits++;
  }

  @Override
  public void close() {
    session.close();
  }
}
