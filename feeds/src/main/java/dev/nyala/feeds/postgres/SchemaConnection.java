package dev.nyala.feeds.postgres;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.feeds.SinkException;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import org.postgresql.Driver;

/**
 * A connection, and the schema for which {@code {schema}} stands in its statements. Values are
 * always bound.
 */
final class SchemaConnection implements AutoCloseable {
  private static final Map<String, String> DEFAULTS =
      Map.of(
          "ApplicationName", "nyala",
          "loginTimeout", "30",
          "socketTimeout", "300",
          "tcpKeepAlive", "true",
          "targetServerType", "primary",
          "reWriteBatchedInserts", "true",
          // Its errors would otherwise hold whole rows.
          "logServerErrorDetail", "false");

  /** Statements that belong together. */
  interface Work<T> {
    T run() throws SQLException, IOException;
  }

  /** Makes a value of a result's row. */
  interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  private final Connection connection;
  private final String schema;

  SchemaConnection(PostgresSettings settings) throws SinkException {
    var properties = new Properties();
    properties.putAll(DEFAULTS);
    properties.putAll(settings.url().properties());
    schema = settings.schema();
    try {
      connection = new Driver().connect("jdbc:" + settings.url(), properties);
    } catch (SQLException failure) {
      throw explain(failure);
    }
    if (connection == null) {
      throw new SinkException("the driver does not take that address. Check postgres-url.");
    }
  }

  String schema() {
    return schema;
  }

  /** After a failure the session must be closed, which rolls the work back. */
  @CanIgnoreReturnValue
  <T> T inTransaction(Work<T> work) throws IOException {
    try {
      connection.setAutoCommit(false);
      // A node that dies here must not keep its locks from the one that takes over.
      execute("SET LOCAL idle_in_transaction_session_timeout = '60s'");
      T result = work.run();
      connection.commit();
      return result;
    } catch (SQLException failure) {
      throw explain(failure);
    }
  }

  /** Returns how many rows it changed. */
  @CanIgnoreReturnValue
  int execute(String sql, Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(sql)) {
      bind(statement, Arrays.asList(values));
      statement.execute();
      return statement.getUpdateCount();
    }
  }

  void executeForEach(String sql, List<Values> rows) throws SQLException {
    if (rows.isEmpty()) {
      return;
    }
    try (PreparedStatement statement = prepare(sql)) {
      for (Values row : rows) {
        bind(statement, row.all());
        statement.addBatch();
      }
      statement.executeBatch();
    }
  }

  /** The first row of the result. */
  <T> Optional<T> query(String sql, RowReader<T> reader, Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(sql)) {
      bind(statement, Arrays.asList(values));
      try (ResultSet result = statement.executeQuery()) {
        return result.next() ? Optional.of(reader.read(result)) : Optional.empty();
      }
    }
  }

  private PreparedStatement prepare(String sql) throws SQLException {
    return connection.prepareStatement(sql.replace("{schema}", '"' + schema + '"'));
  }

  private static void bind(PreparedStatement statement, List<? extends @Nullable Object> values)
      throws SQLException {
    int index = 1;
    for (Object value : values) {
      statement.setObject(
          index++,
          switch (value) {
            case null -> null;
            case Bytes bytes -> bytes.unsafeArray();
            case Name _, Digest _ -> value.toString();
            case BlockTimestamp time -> time.toInstant().atOffset(ZoneOffset.UTC);
            default -> value;
          });
    }
  }

  private static SinkException explain(SQLException failure) {
    SQLException first = Objects.requireNonNullElse(failure.getNextException(), failure);
    String cause = first.getCause() == null ? "" : " (" + first.getCause() + ")";
    return new SinkException(SinkException.quote(first.getMessage() + cause));
  }

  /** Any thread. */
  @Override
  public void close() {
    try {
      connection.abort(Runnable::run);
    } catch (SQLException _) {
      // It is gone already.
    }
  }
}
