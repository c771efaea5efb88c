package dev.nyala.testing.feeds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.feeds.Feed;
import dev.nyala.feeds.FeedChain;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.http.HttpTarget;
import dev.nyala.feeds.record.ActionRecord;
import dev.nyala.feeds.record.Selection;
import dev.nyala.feeds.webhook.WebhookSettings;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.Recording;
import dev.nyala.testing.feeds.WebhookReceiver.Delivery;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The sink against an HTTPS server. */
@Timeout(300)
class WebhookTest {
  private static final Selection TRANSFERS =
      new Selection(
          List.of(Selection.ActionPattern.parse("token:transfer").orElseThrow()), List.of());

  @TempDir Path folder;
  private WebhookReceiver receiver;

  @BeforeEach
  void startReceiver() throws Exception {
    receiver = new WebhookReceiver(folder);
  }

  @AfterEach
  void stopReceiver() {
    receiver.close();
  }

  @Test
  void aRefusedActionIsRepeatedUnderItsIdBeforeAnyOther() throws Exception {
    var refusals = new ArrayDeque<>(List.of(301, 429));
    receiver.answer =
        body ->
            body.at("/data/quantity").asString().equals("3.0000 TOK") && !refusals.isEmpty()
                ? refusals.pop()
                : 200;
    try (var node = new FeedNode(folder);
        var warnings = new Warnings("webhook")) {
      node.advanceTo(10);
      node.awaitPublished(node.publish(receiver.settings(), TRANSFERS, true, 0));
      assertThat(warnings.await("answered 301")).contains("in 1 s").doesNotContain("hunter2");
      assertThat(warnings.await("answered 429")).contains("in 3 s");
    }
    assertThat(receiver.deliveries)
        .extracting(
            delivery -> delivery.body().at("/data/quantity").asString().replace(".0000 TOK", ""))
        .containsExactly("1000", "12", "3", "3", "3", "1");
    assertThat(receiver.actions())
        .isEqualTo(FeedNode.straightRun(folder, TRANSFERS, 10).records("action"));
  }

  @Test
  void aReceiverThatObeysUndoRecordsEndsWithTheWinningBranch() throws Exception {
    try (var node = new FeedNode(folder)) {
      Feed feed = node.publish(receiver.settings(), TRANSFERS, true, 0);
      for (Recording.Fork fork : List.of(Recording.DPOS_FORK, Recording.SAVANNA_FORK)) {
        node.enter(fork);
        node.awaitPublished(feed);
        node.leave(fork);
      }
      node.advanceTo(Recording.LAST);
      node.awaitPublished(feed);
    }
    assertThat(receiver.deliveries)
        .extracting(Delivery::id)
        .doesNotHaveDuplicates()
        .filteredOn(id -> id.contains("undo"))
        .hasSize(2);
    assertThat(receiver.actions())
        .isEqualTo(FeedNode.straightRun(folder, TRANSFERS, Recording.LAST).records("action"));
  }

  @Test
  void anActionWhoseAnswerWasLostIsUndoneWithItsBlock() throws Exception {
    Recording.Fork fork = Recording.DPOS_FORK;
    String loser = fork.losers().getFirst().id().toString();
    receiver.answer = body -> body.get("block_id").asString().equals(loser) ? 500 : 200;
    try (var node = new FeedNode(folder);
        var warnings = new Warnings("webhook")) {
      Feed feed = node.publish(receiver.settings(), TRANSFERS, true, 0);
      node.enter(fork);
      warnings.await("answered 500");
      node.leave(fork);
      node.awaitPublished(feed);
    }
    assertThat(receiver.actions())
        .isEqualTo(FeedNode.straightRun(folder, TRANSFERS, fork.after() + 6).records("action"));
  }

  @Test
  void anUndoOutlivesAFailureAndABranchThatReturnsIsNoRepeat() throws Exception {
    ActionRecord action = Samples.transfer(3, 1, Samples.json("{}"));
    try (var node = new FeedNode(folder)) {
      try (Sink sink = Samples.connect(node, receiver.settings(), folder)) {
        Samples.write(sink, action);
        sink.commit(Samples.cursorAt(3));
        receiver.kill();
        assertThatThrownBy(() -> sink.undo(Samples.cursorAt(2))).isInstanceOf(IOException.class);
      }
      receiver.restart();
      try (Sink sink = Samples.connect(node, receiver.settings(), folder)) {
        assertThat(receiver.actions()).isEmpty();
        Samples.write(sink, action);
      }
    }
    assertThat(receiver.actions()).hasSize(1);
  }

  @Test
  void anActionThatIsTooLargeGoesAsHexOrAsANoticeAndIsKept() throws Exception {
    receiver.answer = body -> body.toString().length() > 3_000 ? 413 : 200;
    ActionRecord large = Samples.transfer(3, 2, Samples.json('"' + "x".repeat(5_000) + '"'));
    try (var node = new FeedNode(folder);
        Sink sink = Samples.connect(node, receiver.settings(), folder)) {
      Samples.write(
          sink,
          Samples.transfer(3, 1, Samples.json('"' + "x".repeat(1_000) + '"')),
          large,
          Samples.transfer(3, 3, Samples.json("{}")));
    }
    List<Delivery> taken = receiver.deliveries.stream().filter(it -> it.status() == 200).toList();
    assertThat(taken)
        .extracting(delivery -> delivery.body().get("type").asString())
        .containsExactly("action", "oversized_action", "action");
    assertThat(taken.getFirst().body().get("hex_data").asString())
        .isEqualTo("22" + "78".repeat(1_000) + "22");
    assertThat(Files.readAllBytes(folder.resolve("oversized/" + taken.get(1).id() + ".json")))
        .isEqualTo(large.json().unsafeArray());
  }

  @Test
  void aCursorFromBeforeTheChainChangedItsIdGoesOnUnderTheNewOne() throws Exception {
    Path own = Files.createDirectories(folder.resolve("webhook"));
    Path file = own.resolve("cursor.json");
    Digest former = Digest.fromHex("01".repeat(32));
    var cursor = new StreamCursor(former, List.of(Recording.block(7).id()));
    Files.writeString(
        file,
        "{\"version\":1,\"cursor\":"
            + new String(cursor.toJson().unsafeArray(), StandardCharsets.UTF_8)
            + "}");
    try (var node = new FeedNode(folder)) {
      assertThatThrownBy(() -> Samples.connect(node, receiver.settings(), own))
          .hasMessageContaining("another chain");
      FeedChain.reassign(own, former, Recording.GENESIS.chainId());
      node.advanceTo(10);
      node.awaitPublished(node.publish(receiver.settings(), TRANSFERS, true, 0));
    }
    assertThat(receiver.actions()).hasSize(3);
    assertThat(file).content().contains(Recording.GENESIS.chainId().toString());
  }

  @Test
  void aServerWithAnUnknownCertificateIsSentNothing() throws Exception {
    var trustingTheRuntime =
        new WebhookSettings(HttpTarget.parse(receiver.url()), receiver.settings().signer());
    try (var node = new FeedNode(folder);
        Sink sink = Samples.connect(node, trustingTheRuntime, folder)) {
      assertThatThrownBy(() -> Samples.write(sink, Samples.transfer(3, 1, Samples.json("{}"))))
          .hasMessageStartingWith("TLS failed");
    }
    assertThat(receiver.deliveries).isEmpty();
  }
}
