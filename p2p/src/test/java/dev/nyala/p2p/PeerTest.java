package dev.nyala.p2p;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.p2p.wire.Message;
import dev.nyala.p2p.wire.Wire;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.PeerAddress;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PeerTest {
  private static final class RecordingWire implements Wire {
    final List<Bytes> sent = new ArrayList<>();
    boolean isReading = true;
    int closings;

    @Override
    public Endpoint remote() {
      return new Endpoint("127.0.0.1", 9876);
    }

    @Override
    public void send(Bytes frames) {
      sent.add(frames);
    }

    @Override
    public boolean hasRoom() {
      return true;
    }

    @Override
    public void setReading(boolean reading) {
      isReading = reading;
    }

    @Override
    public void close() {
      closings++;
    }
  }

  private final RecordingWire wire = new RecordingWire();

  private Peer peerAt(String address) {
    return new Peer(
        1,
        wire,
        address,
        PeerAddress.parse(address).orElseThrow(),
        "",
        "",
        InstantSource.fixed(Instant.EPOCH));
  }

  @Test
  void aPeerCarriesNothingBeforeItIsAdmittedOrAfterItIsClosed() {
    Peer peer = peerAt("127.0.0.1:1");
    assertThat(peer.carriesBlocks() || peer.carriesTransactions()).isFalse();
    peer.admit(PeerAddress.Traffic.ALL);
    assertThat(peer.carriesBlocks() && peer.carriesTransactions()).isTrue();
    peer.onDisconnected();
    peer.admit(PeerAddress.Traffic.ALL);
    assertThat(peer.state()).isEqualTo(new PeerState.Closed(Message.Reason.NONE, true));
    assertThat(peer.carriesBlocks() || peer.carriesTransactions()).isFalse();
  }

  @Test
  void theOperatorsChoiceOfTrafficBeatsThePeers() {
    Peer restricted = peerAt("127.0.0.1:1:blk");
    Peer open = peerAt("127.0.0.1:1");
    restricted.admit(PeerAddress.Traffic.TRANSACTIONS);
    open.admit(PeerAddress.Traffic.TRANSACTIONS);
    assertThat(restricted.traffic()).isEqualTo(PeerAddress.Traffic.BLOCKS);
    assertThat(open.traffic()).isEqualTo(PeerAddress.Traffic.TRANSACTIONS);
  }

  @Test
  void theFirstReasonForClosingStands() {
    Peer peer = peerAt("127.0.0.1:1");
    peer.dismiss(Message.Reason.WRONG_CHAIN, "another chain");
    peer.dismiss(Message.Reason.FORKED, "another branch");
    peer.onDisconnected();
    assertThat(peer.state()).isEqualTo(new PeerState.Closed(Message.Reason.WRONG_CHAIN, false));
    assertThat(wire.sent)
        .containsExactly(new Message.GoAway(Message.Reason.WRONG_CHAIN, Digest.ZERO).toFrame());
    assertThat(wire.closings).isOne();
  }

  @Test
  void aPeerIsReadAgainOnlyWhenEveryPauseHasEnded() {
    Peer peer = peerAt("127.0.0.1:1");
    peer.setPaused(Peer.Pause.SYNC, true);
    peer.setPaused(Peer.Pause.BLOCKS, true);
    peer.setPaused(Peer.Pause.SYNC, false);
    assertThat(wire.isReading).isFalse();
    peer.setPaused(Peer.Pause.BLOCKS, false);
    assertThat(wire.isReading).isTrue();
  }

  @Test
  void threeNacksAfterAFirstAskForNoticesUntilOneBreaksTheRun() {
    var nacks = new BlockNacks();
    for (int blockNum = 10; blockNum <= 13; blockNum++) {
      assertThat(nacks.wantsNotices()).isFalse();
      nacks.onReceived(Digest.fromHex("%08x%056x".formatted(blockNum, 0)), true);
    }
    assertThat(nacks.wantsNotices()).isTrue();
    nacks.onReceived(Digest.ZERO, true);
    assertThat(nacks.wantsNotices()).isFalse();
  }
}
