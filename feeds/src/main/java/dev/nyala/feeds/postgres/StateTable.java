package dev.nyala.feeds.postgres;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** A table of current values, which has one beside it that can take reversible blocks back. */
enum StateTable {
  CONTRACT_ROWS(
      List.of("code text", "table_name text", "scope text", "primary_key numeric"),
      List.of("payer text", "value jsonb", "raw_value bytea", "block_num bigint")),
  KEY_VALUES(
      List.of("code text", "key_sha256 bytea"),
      List.of(
          "payer text",
          "value jsonb",
          "raw_value bytea",
          "block_num bigint",
          "key bytea",
          "table_name text"));

  private final String table = "{schema}." + name().toLowerCase(Locale.ROOT);
  private final String undoTable = table + "_undo";
  private final String key;
  private final String keyParameters;
  private final String content;
  private final String contentParameters;

  /** Each column is a name and a type. */
  StateTable(List<String> keyColumns, List<String> contentColumns) {
    key = names(keyColumns);
    keyParameters = parameters(keyColumns);
    content = names(contentColumns);
    contentParameters = parameters(contentColumns);
  }

  private static String names(List<String> columns) {
    return columns.stream()
        .map(column -> column.substring(0, column.indexOf(' ')))
        .collect(Collectors.joining(", "));
  }

  private static String parameters(List<String> columns) {
    return columns.stream()
        .map(column -> "?::" + column.substring(column.indexOf(' ') + 1))
        .collect(Collectors.joining(", "));
  }

  /**
   * Notes what these rows are before a block changes them. Of a block that is split, the first note
   * counts.
   */
  void remember(SchemaConnection session, long blockNum, Collection<Values> keys)
      throws SQLException {
    session.executeForEach(
        """
        INSERT INTO %2$s (changed_in, %3$s, %4$s)
        SELECT changed_in, %3$s, %4$s FROM (SELECT ?::bigint, %5$s) AS changed (changed_in, %3$s)
        LEFT JOIN %1$s USING (%3$s) ON CONFLICT DO NOTHING
        """
            .formatted(table, undoTable, key, content, keyParameters),
        keys.stream().map(Values.of(blockNum)::and).toList());
  }

  /** Takes each row's new content by its key; none if it is removed. */
  void change(SchemaConnection session, Map<Values, Optional<Values>> rows) throws SQLException {
    var removed = new ArrayList<Values>();
    var written = new ArrayList<Values>();
    rows.forEach(
        (rowKey, row) ->
            row.ifPresentOrElse(
                values -> written.add(rowKey.and(values)), () -> removed.add(rowKey)));
    session.executeForEach(
        "DELETE FROM %s WHERE (%s) = (%s)".formatted(table, key, keyParameters), removed);
    session.executeForEach(
        "INSERT INTO %1$s (%2$s, %3$s) VALUES (%4$s, %5$s) ON CONFLICT (%2$s) DO UPDATE SET (%3$s) = (excluded.%6$s)"
            .formatted(
                table,
                key,
                content,
                keyParameters,
                contentParameters,
                content.replace(", ", ", excluded.")),
        written);
  }

  void undoAfter(SchemaConnection session, long blockNum) throws SQLException {
    session.execute(
        "DELETE FROM %1$s WHERE (%3$s) IN (SELECT %3$s FROM %2$s WHERE changed_in > ?)"
            .formatted(table, undoTable, key),
        blockNum);
    session.execute(
        """
        INSERT INTO %1$s (%3$s, %4$s)
        SELECT %3$s, %4$s FROM (
          SELECT DISTINCT ON (%3$s) * FROM %2$s WHERE changed_in > ? ORDER BY %3$s, changed_in) AS earliest
        WHERE payer IS NOT NULL
        """
            .formatted(table, undoTable, key, content),
        blockNum);
    session.execute("DELETE FROM %s WHERE changed_in > ?".formatted(undoTable), blockNum);
  }

  void forgetThrough(SchemaConnection session, long irreversibleNum) throws SQLException {
    session.execute("DELETE FROM %s WHERE changed_in <= ?".formatted(undoTable), irreversibleNum);
  }
}
