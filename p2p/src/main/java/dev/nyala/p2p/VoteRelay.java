package dev.nyala.p2p;

import dev.nyala.chain.consensus.voting.VoteReport;
import dev.nyala.chain.control.Chain;
import dev.nyala.p2p.wire.Message;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.block.VoteMessage;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Has peers' votes verified off the loop, and passes on those that count. */
record VoteRelay(Chain chain, EventLoop loop, Executor verifiers, Peers peers) {
  private static final Logger LOG = LoggerFactory.getLogger("vote");

  /** A minute of votes from 21 finalizers. */
  private static final int MAX_UNCHECKED_PER_PEER = 2_500;

  void onVote(Peer peer, VoteMessage vote) {
    peer.meter.lastVote = loop.instant();
    if (!chain.settings().tracksVotes()) {
      return;
    }
    if (++peer.load.uncheckedVotes > MAX_UNCHECKED_PER_PEER) {
      peer.drop("it floods this node with votes");
      return;
    }
    verifiers.execute(
        () -> {
          chain.voting().receive(peer.id, vote);
          loop.execute(() -> peer.load.uncheckedVotes--);
        });
  }

  void onReport(VoteReport report) {
    // Each peer sends a copy of each vote, which would drown the rest of a debug log.
    Level level = report.outcome() == VoteReport.Outcome.DUPLICATE ? Level.TRACE : Level.DEBUG;
    if (LOG.isEnabledForLevel(level)) {
      LOG.atLevel(level)
          .log(
              "A vote for block #{} by {}, from connection {}: {}",
              report.vote().blockId().blockNum(),
              report.vote().finalizerKey(),
              report.connectionId(),
              report.outcome());
    }
    switch (report.outcome()) {
      case COUNTED -> {
        Bytes frame = new Message.Vote(report.vote()).toFrame();
        peers
            .where(
                peer ->
                    peer.carriesBlocks()
                        && !peer.isSyncing
                        && peer.speaks(Message.Version.SPRING_1_0)
                        && peer.id != report.connectionId())
            .forEach(peer -> peer.send(frame));
      }
      case UNKNOWN_KEY, INVALID_SIGNATURE, FLOOD ->
          peers
              .withId(report.connectionId())
              .ifPresent(peer -> peer.drop("its vote was refused: " + report.outcome()));
      case DUPLICATE -> {}
    }
  }
}
