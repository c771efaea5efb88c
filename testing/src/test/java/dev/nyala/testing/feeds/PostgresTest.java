package dev.nyala.testing.feeds;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.state.KeyValueLimitsRow;
import dev.nyala.feeds.Feed;
import dev.nyala.feeds.FeedStatus;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.postgres.PostgresSettings;
import dev.nyala.feeds.postgres.PostgresUrl;
import dev.nyala.feeds.record.KeyValueRecord;
import dev.nyala.feeds.record.RowRecord;
import dev.nyala.feeds.record.Value;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.Recording;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The sink against a real server. */
@Timeout(300)
class PostgresTest {
  private static final List<String> TABLES = List.of("blocks", "actions", "contract_rows");

  private static PostgresServer server;

  @TempDir Path folder;

  @BeforeAll
  static void startServer(@TempDir Path serverFolder) throws Exception {
    server = new PostgresServer(serverFolder);
  }

  @AfterAll
  static void stopServer() throws IOException {
    if (server != null) {
      server.close();
    }
  }

  @Test
  void forksLeaveWhatAStraightRunDoes() throws Exception {
    try (var node = new FeedNode(folder)) {
      Feed feed = node.publish(server.schema("forked"), true);
      for (Recording.Fork fork : List.of(Recording.DPOS_FORK, Recording.SAVANNA_FORK)) {
        node.enter(fork);
        node.awaitPublished(feed);
        assertThat(server.sql("SELECT block_id FROM forked.blocks"))
            .contains(fork.losers().getLast().id().toString());
        assertThat(
                server.sql(
                    "SELECT * FROM forked.contract_rows_undo WHERE changed_in > " + fork.after()))
            .isNotEmpty();
        node.leave(fork);
      }
      node.advanceTo(Recording.LAST);
      node.awaitPublished(feed);
    }
    assertSameAsAStraightRun("forked");
    assertThat(server.sql("SELECT * FROM forked.contract_rows_undo")).isEmpty();
    assertThat(
            server.sql(
                "SELECT scope, value ->> 'balance' FROM forked.contract_rows WHERE table_name = 'accounts' ORDER BY 1"))
        .containsExactly("alice 3995.0000 TOK", "bob 1001.0000 TOK", "carol 4.0000 TOK");
    assertThat(
            server.sql(
                "SELECT primary_key FROM forked.contract_rows WHERE code = 'items' ORDER BY 1"))
        .containsExactly("4", "5", "6");
    assertThat(
            server.sql(
                "SELECT sender, recipient, amount, symbol, memo, block_time AT TIME ZONE 'UTC' FROM forked.transfers ORDER BY global_sequence OFFSET 1 LIMIT 1"))
        .containsExactly(
            "alice bob 12.0000 TOK rent "
                + Recording.block(8)
                    .timestamp()
                    .toString()
                    .replace('T', ' ')
                    .replaceFirst("\\.?0+$", ""));
  }

  @Test
  void tablesOfFormatOneAreContinued() throws Exception {
    try (var dump = new GZIPInputStream(getClass().getResourceAsStream("postgres-v1.sql.gz"))) {
      server.sql(new String(dump.readAllBytes(), UTF_8));
    }
    try (var node = new FeedNode(folder)) {
      node.advanceTo(Recording.LAST);
      node.awaitPublished(node.publish(server.schema("released"), true));
    }
    assertSameAsAStraightRun("released");
  }

  private void assertSameAsAStraightRun(String schema) throws Exception {
    try (var node = new FeedNode(folder.resolve("straight"))) {
      node.advanceTo(Recording.LAST);
      node.awaitPublished(node.publish(server.schema(schema + "_straight"), true));
    }
    for (String table : TABLES) {
      String all = "SELECT * FROM %s." + table + " ORDER BY 1, 2, 3, 4";
      assertThat(server.sql(all.formatted(schema)))
          .isNotEmpty()
          .isEqualTo(server.sql(all.formatted(schema + "_straight")));
    }
  }

  @Test
  void aNodeFromASnapshotHasEveryRow() throws Exception {
    try (var node = new FeedNode(folder, new LogLayout.Single(), 20)) {
      node.advanceTo(21);
      node.awaitPublished(node.publish(server.schema("late"), true));
    }
    assertThat(
            server.sql(
                "SELECT scope, value ->> 'balance' FROM late.contract_rows WHERE table_name = 'accounts' ORDER BY 1"))
        .containsExactly("alice 3985.0000 TOK", "bob 1011.0000 TOK", "carol 4.0000 TOK");
    assertThat(server.sql("SELECT DISTINCT block_num FROM late.actions")).containsExactly("21");
  }

  @Test
  void anyTextAndAnySizeIsKept() throws Exception {
    Bytes memo =
        Bytes.wrap(
            "'); DROP TABLE actions; -- ? $1 \\u0000 \0 \377"
                .getBytes(StandardCharsets.ISO_8859_1));
    var decoded =
        new JsonWriter()
            .beginObject()
            .field("quantity", "9".repeat(200_000) + " EOS")
            .field("\0", 1)
            .key("memo")
            .utf8(memo)
            .endObject();
    byte[] noise = new byte[33 << 20];
    new Random(1).nextBytes(noise);
    try (var node = new FeedNode(folder);
        Sink sink = Samples.connect(node, server.schema("hostile"), folder)) {
      Samples.write(
          sink,
          Samples.transfer(2, 1, new Value(memo, Optional.of(decoded.toBytes()))),
          Samples.transfer(2, 2, Samples.json("[\"quantity\"]")),
          row(2, true, -1, Value.undecoded(Bytes.wrap(noise))),
          pair(2, true, Bytes.copyOf(noise, 0, KeyValueLimitsRow.KEY_SIZE_CEILING), "1"));
      sink.commit(Samples.cursorAt(2));
    }
    assertThat(server.sql("SELECT amount, memo FROM hostile.transfers"))
        .containsExactly("null '); DROP TABLE actions; -- ? $1 \\u0000 ␀ ");
    assertThat(
            server.sql(
                "SELECT encode(raw_data, 'hex') FROM hostile.actions WHERE global_sequence = 1"))
        .containsExactly(memo.toHex());
    assertThat(
            server.sql(
                "SELECT primary_key, encode(sha256(raw_value), 'hex') FROM hostile.contract_rows"))
        .containsExactly("18446744073709551615 " + Digest.of(noise));
    assertThat(server.sql("SELECT length(key) FROM hostile.key_values")).containsExactly("4096");
  }

  @Test
  void anUndoRestoresWhatWasChangedRemovedOrAdded() throws Exception {
    Bytes key = Bytes.ofUtf8("key");
    String state =
        "SELECT primary_key::text, value, block_num FROM undone.contract_rows UNION ALL SELECT encode(key, 'escape'), value, block_num FROM undone.key_values ORDER BY 1";
    try (var node = new FeedNode(folder);
        Sink sink = Samples.connect(node, server.schema("undone"), folder)) {
      Samples.write(
          sink,
          row(2, true, 1, Samples.json("10")),
          row(2, true, 2, Samples.json("20")),
          pair(2, true, key, "1"),
          row(3, true, 1, Samples.json("11")),
          row(3, false, 2, Samples.json("20")),
          pair(3, true, key, "2"),
          row(4, false, 1, Samples.json("11")));
      // Block 4 is split between two commits.
      sink.commit(Samples.cursorAt(4));
      Samples.write(
          sink,
          row(4, true, 1, Samples.json("12")),
          row(4, true, 3, Samples.json("30")),
          pair(4, false, key, "2"),
          row(5, true, 1, Samples.json("13")));
      sink.commit(Samples.cursorAt(5));
      assertThat(server.sql(state)).containsExactly("1 13 5", "3 30 4");
      sink.undo(Samples.cursorAt(3));
      assertThat(server.sql(state)).containsExactly("1 11 3", "key 2 3");
      sink.undo(Samples.cursorAt(2));
      assertThat(server.sql(state)).containsExactly("1 10 2", "2 20 2", "key 1 2");
    }
  }

  @Test
  void aNodeThatAnotherHasReplacedWritesNothingAndStandsBy() throws Exception {
    try (var first = new FeedNode(folder.resolve("first"));
        var second = new FeedNode(folder.resolve("second"))) {
      Feed replaced = first.publish(server.schema("shared"), true);
      first.advanceTo(10);
      first.awaitPublished(replaced);
      second.advanceTo(20);
      second.awaitPublished(second.publish(server.schema("shared"), true));
      first.advanceTo(30);
      FeedNode.until(() -> replaced.status().state() == FeedStatus.State.STANDING_BY);
      assertThat(replaced.status().failures()).isZero();
      assertThat(server.sql("SELECT count(*), max(block_num) FROM shared.blocks"))
          .containsExactly("20 20");
    }
  }

  @Test
  void whatCannotBeContinuedIsRefusedAndLeftAsItIs() throws Exception {
    try (var node = new FeedNode(folder)) {
      try (Sink sink = Samples.connect(node, server.schema("refused"), folder)) {
        sink.commit(Samples.cursorAt(2));
      }
      server.sql("UPDATE refused.feed SET tables = 'token:accounts'");
      assertRefused(node, server.schema("refused"), "its rows are those of token:accounts");
      server.sql(
          "UPDATE refused.feed SET cursor = jsonb_set(cursor, '{chain_id}', '\""
              + Digest.ZERO
              + "\"')");
      assertRefused(node, server.schema("refused"), "another chain");
      server.sql("UPDATE refused.feed SET format = 2");
      assertRefused(node, server.schema("refused"), "have format 2");
      assertThat(server.sql("DELETE FROM refused.feed RETURNING writer"))
          .as("nobody was fenced off")
          .containsExactly("1");
      assertRefused(node, server.schema("refused"), "lost its row");
      server.sql("DROP TABLE refused.feed");
      assertRefused(node, server.schema("refused"), "no cursor of a Nyala feed");

      server.sql("CREATE DATABASE latin ENCODING LATIN1 TEMPLATE template0");
      assertRefused(node, at(server.url("latin"), PostgresServer.PASSWORD), "encoding is LATIN1");
    }
  }

  @Test
  void aWrongPasswordOrAnUnknownCertificateIsRefused() throws Exception {
    try (var node = new FeedNode(folder)) {
      assertRefused(node, at(server.url("postgres"), "wrong"), "password authentication failed");
      String trustingAnother =
          server
              .url("postgres")
              .replaceFirst("sslrootcert=.*", "sslrootcert=" + Programs.certificateIn(folder));
      assertRefused(node, at(trustingAnother, PostgresServer.PASSWORD), "SSL error");
    }
  }

  private static PostgresSettings at(String url, String password) {
    return new PostgresSettings(PostgresUrl.parse(url).withPassword(password), "nyala");
  }

  private void assertRefused(FeedNode node, PostgresSettings settings, String reason) {
    assertThatThrownBy(() -> Samples.connect(node, settings, folder)).hasMessageContaining(reason);
  }

  private static RowRecord row(int blockNum, boolean present, long key, Value value) {
    Name contract = Samples.CONTRACT;
    return new RowRecord(
        Samples.block(blockNum),
        present,
        contract,
        Name.EMPTY,
        Name.of("rows"),
        key,
        contract,
        value);
  }

  private static KeyValueRecord pair(int blockNum, boolean present, Bytes key, String json) {
    return new KeyValueRecord(
        Samples.block(blockNum),
        present,
        Samples.CONTRACT,
        key,
        Samples.CONTRACT,
        Optional.empty(),
        Samples.json(json));
  }
}
