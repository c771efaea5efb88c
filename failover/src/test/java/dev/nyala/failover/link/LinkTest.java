package dev.nyala.failover.link;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.p2p.wire.Wire;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Endpoint;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class LinkTest {
  private static final Endpoint NOWHERE = new Endpoint("localhost", 1);

  /** One end of a connection, whose frames the test carries by hand. */
  private static final class End implements Wire, Link.Owner {
    final Deque<Bytes> sent = new ArrayDeque<>();
    final List<Bytes> received = new ArrayList<>();
    final Link link;
    boolean isAuthenticated;
    String problem = "";

    End(String name, String secret, Digest groupId) {
      var members = new TreeMap<>(Map.of("a", NOWHERE, "b", NOWHERE));
      link =
          new Link(
              new GroupSettings(name, members, NOWHERE, Bytes.ofUtf8(secret)),
              groupId,
              this,
              "",
              this);
    }

    void deliverTo(End other) {
      while (!sent.isEmpty()) {
        other.link.onFrame(sent.remove());
      }
    }

    @Override
    public void send(Bytes frame) {
      sent.add(Bytes.copyOf(frame.toArray(), Integer.BYTES, frame.size() - Integer.BYTES));
    }

    @Override
    public void onAuthenticated(Link from) {
      isAuthenticated = true;
    }

    @Override
    public void onMessage(Link from, Bytes message) {
      received.add(message);
    }

    @Override
    public void onEnded(Link from, String cause) {
      problem = cause;
    }

    @Override
    public Endpoint remote() {
      return NOWHERE;
    }

    @Override
    public boolean hasRoom() {
      return true;
    }

    @Override
    public void setReading(boolean reading) {}

    @Override
    public void close() {}
  }

  private final End a = new End("a", "secret", Digest.ZERO);
  private final End b = new End("b", "secret", Digest.ZERO);

  private void greet(End other) {
    a.deliverTo(other);
    other.deliverTo(a);
    a.deliverTo(other);
  }

  @Test
  void aMessageLargerThanAnyFrameArrivesWholeAndTravelsEncrypted() {
    greet(b);
    Bytes message = Bytes.ofUtf8("a signed block".repeat(50_000));
    a.link.send(message);
    assertThat(a.sent)
        .hasSize(3)
        .noneMatch(frame -> frame.toHex().contains(message.slice(0, 14).toHex()));
    a.deliverTo(b);
    assertThat(b.received).containsExactly(message);
  }

  @Test
  void neitherEndAcceptsAnotherSecret() {
    var stranger = new End("b", "guess", Digest.ZERO);
    greet(stranger);
    assertThat(List.of(a, stranger))
        .allMatch(end -> !end.isAuthenticated && end.problem.contains("secret"));
  }

  @Test
  void aMemberOfAnotherChainIsToldApart() {
    greet(new End("b", "secret", Digest.of(new byte[0])));
    assertThat(a.problem).contains("another chain");
  }

  @Test
  void aFrameCountsOnce() {
    greet(b);
    a.link.send(Bytes.ofUtf8("once"));
    a.sent.add(a.sent.element());
    a.deliverTo(b);
    assertThat(b.received).hasSize(1);
    assertThat(b.problem).contains("changed on the way");
  }

  @Test
  void theFramesOfAnEarlierConnectionOpenNoOther() {
    b.deliverTo(a);
    var later = new End("b", "secret", Digest.ZERO);
    a.deliverTo(later);
    assertThat(later.isAuthenticated).isFalse();
    assertThat(later.problem).contains("secret");
  }

  @Test
  void aNodeThatReachesItselfIsNoMember() {
    a.deliverTo(a);
    assertThat(a.isAuthenticated).isFalse();
    assertThat(a.problem).contains("check failover-member");
  }
}
