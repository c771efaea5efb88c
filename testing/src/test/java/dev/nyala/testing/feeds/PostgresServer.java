package dev.nyala.testing.feeds;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.feeds.postgres.PostgresSettings;
import dev.nyala.feeds.postgres.PostgresUrl;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.testing.processes.ChildJvm;
import dev.nyala.testing.processes.ChildProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A real PostgreSQL on loopback, which takes only TLS and a password. */
final class PostgresServer implements Server {
  static final String PASSWORD = "a secret@1";

  final int port = ChildJvm.freePort();
  final Path folder;
  private final Path programs;
  private final Path certificate;
  private final ChildProcess process;

  PostgresServer(Path folder) throws Exception {
    this.folder = folder;
    programs = Programs.require(findPrograms(), "install PostgreSQL to run this");
    certificate = Programs.certificateIn(folder);
    Files.writeString(folder.resolve("password"), PASSWORD + "\r\n");
    Files.writeString(folder.resolve("hba.conf"), "hostssl all all 127.0.0.1/32 scram-sha-256\n");
    Programs.handOver(folder);
    Programs.run(
        folder,
        command(
            "initdb",
            "-D",
            "db",
            "-U",
            "nyala",
            "--pwfile=password",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync"));
    process =
        new ChildProcess(
            new ProcessBuilder(
                    command(
                        "postgres",
                        "-D",
                        "db",
                        "-h",
                        "127.0.0.1",
                        "-p",
                        String.valueOf(port),
                        "-k",
                        "",
                        "--fsync=off",
                        "--ssl=on",
                        "--ssl-cert-file=../cert.pem",
                        "--ssl-key-file=../key.pem",
                        "--hba-file=" + folder.resolve("hba.conf")))
                .directory(folder.toFile()),
            folder.resolve("postgres.log"));
    restart();
  }

  /** Debian keeps them off the path. */
  private static Optional<Path> findPrograms() throws IOException {
    return Stream.concat(
            DurableFiles.list(Path.of("/usr/lib/postgresql")).stream()
                .map(version -> version.resolve("bin")),
            Stream.of(System.getenv("PATH").split(":", -1)).map(Path::of))
        .filter(bin -> Files.isExecutable(bin.resolve("initdb")))
        .findFirst();
  }

  private List<String> command(String program, String... arguments) {
    return Programs.unprivileged(
        Stream.concat(Stream.of(programs.resolve(program).toString()), Stream.of(arguments))
            .toList());
  }

  String url(String database) {
    return "postgresql://nyala@127.0.0.1:%d/%s?sslmode=verify-full&sslrootcert=%s"
        .formatted(port, database, certificate);
  }

  PostgresSettings schema(String name) {
    return new PostgresSettings(PostgresUrl.parse(url("postgres")).withPassword(PASSWORD), name);
  }

  /** Each row of the result, if there is one, with its columns apart by spaces. */
  @CanIgnoreReturnValue
  List<String> sql(String sql) throws SQLException {
    var rows = new ArrayList<String>();
    try (Connection connection =
            DriverManager.getConnection(
                "jdbc:postgresql://127.0.0.1:" + port + "/postgres", "nyala", PASSWORD);
        Statement statement = connection.createStatement()) {
      if (statement.execute(sql)) {
        ResultSet result = statement.getResultSet();
        while (result.next()) {
          var columns = new ArrayList<String>();
          for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
            columns.add(result.getString(column));
          }
          rows.add(String.join(" ", columns));
        }
      }
    }
    return rows;
  }

  @Override
  public List<String> flags() {
    return List.of(
        "--postgres-url=" + url("postgres"),
        "--postgres-password-file=" + folder.resolve("password"),
        "--postgres-follow-head");
  }

  @Override
  public void kill() {
    process.kill();
  }

  /** It refuses to start while a process of its last run is still ending. */
  @Override
  public void restart() throws Exception {
    process.start();
    FeedNode.until(
        () -> {
          try {
            return !sql("SELECT 1").isEmpty();
          } catch (SQLException _) {
            if (!process.isRunning()) {
              assertThat(Files.readString(folder.resolve("postgres.log")))
                  .contains("is still in use");
              process.start();
            }
            return false;
          }
        });
  }

  @Override
  public List<String> actionsThrough(long blockNum) throws SQLException {
    return sql(
        "SELECT global_sequence, trx_id, encode(raw_data, 'hex') FROM nyala.actions WHERE block_num <= "
            + blockNum
            + " ORDER BY 1");
  }

  /** Not a kill, which would leave its shared memory behind. */
  @Override
  public void close() throws IOException {
    if (process.isRunning()) {
      Programs.run(folder, command("pg_ctl", "stop", "-D", "db", "-m", "immediate"));
    }
  }
}
