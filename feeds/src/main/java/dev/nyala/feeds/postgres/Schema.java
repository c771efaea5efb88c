package dev.nyala.feeds.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nyala.feeds.SinkException;
import dev.nyala.feeds.StreamException;
import java.io.IOException;
import java.io.InputStream;
import java.sql.SQLException;
import java.util.List;

/** Creates the feed's tables, or makes sure that those it finds are a feed's. */
final class Schema {
  private static final int FORMAT = 1;

  private Schema() {}

  /** Call it in a transaction, so that the tables are there whole or not at all. */
  static void open(SchemaConnection session) throws SQLException, IOException {
    String encoding = session.query("SHOW server_encoding", row -> row.getString(1)).orElseThrow();
    if (!encoding.equals("UTF8")) {
      throw new SinkException(
          "the database's encoding is %s, which cannot hold all text. Use one that was made with createdb -E UTF8 -T template0."
              .formatted(encoding));
    }
    // Two nodes may start at once.
    session.execute("SELECT pg_advisory_xact_lock(hashtext(?))", "nyala " + session.schema());
    List<String> names =
        List.of(
            session
                .query(
                    "SELECT coalesce(string_agg(tablename, ' '), '') FROM pg_tables WHERE schemaname = ?",
                    row -> row.getString(1),
                    session.schema())
                .orElseThrow()
                .split(" ", -1));
    if (names.contains("feed")) {
      requireFormat(session);
    } else if (names.contains("blocks") || names.contains("actions")) {
      throw new SinkException(
          "it has a table of blocks or actions, but no cursor of a Nyala feed. Use another postgres-schema.");
    } else {
      create(session);
    }
  }

  private static void requireFormat(SchemaConnection session) throws SQLException {
    int format =
        session
            .query("SELECT format FROM {schema}.feed", row -> row.getInt(1))
            .orElseThrow(
                () ->
                    new StreamException("the table feed has lost its row, which held the cursor."));
    if (format != FORMAT) {
      throw new StreamException(
          "its tables have format %d, but this Nyala writes format %d. Use the version that wrote them."
              .formatted(format, FORMAT));
    }
  }

  private static void create(SchemaConnection session) throws SQLException, IOException {
    // IF NOT EXISTS would need the right to create one even where it does.
    if (session
        .query("SELECT FROM pg_namespace WHERE nspname = ?", _ -> true, session.schema())
        .isEmpty()) {
      session.execute("CREATE SCHEMA {schema}");
    }
    try (InputStream in = requireNonNull(Schema.class.getResourceAsStream("schema.sql"))) {
      session.execute(new String(in.readAllBytes(), UTF_8));
    }
  }
}
