package dev.nyala.p2p;

import dev.nyala.chain.runtime.EventLoop;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.p2p.wire.Message;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;

/** Takes transactions from peers, and passes on those that ran here. */
final class TransactionRelay {
  /** What one peer may have waiting here; more are dropped, and counted. */
  private static final long MAX_BYTES_PER_PEER = 32 << 20;

  private static final int OVERHEAD_BYTES = 512;

  /** Ten seconds of 25,000 transactions a second, in some 70 MB. */
  private static final int MAX_REMEMBERED = 250_000;

  private record Seen(Instant expires, Set<Long> holders) {}

  private final EventLoop loop;
  private final NetSettings settings;
  private final Peers peers;
  private final TransactionPool pool;
  private final Syncer syncer;
  private final LongAdder dropped;

  /** Oldest first. */
  private final SequencedMap<Digest, Seen> seen = new LinkedHashMap<>();

  TransactionRelay(
      EventLoop loop,
      NetSettings settings,
      Peers peers,
      TransactionPool pool,
      Syncer syncer,
      LongAdder dropped) {
    this.loop = loop;
    this.settings = settings;
    this.peers = peers;
    this.pool = pool;
    this.syncer = syncer;
    this.dropped = dropped;
  }

  void onTransaction(Peer peer, PackedTransaction transaction) {
    if (!settings.acceptsTransactions() || syncer.isFarBehind()) {
      return;
    }
    long size =
        transaction.packedSize() + (long) transaction.canonicalTrx().size() + OVERHEAD_BYTES;
    if (peer.transactionBytes + size > MAX_BYTES_PER_PEER) {
      dropped.increment();
      return;
    }
    forgetOld();
    boolean isNew = !seen.containsKey(transaction.id());
    holdersOf(transaction).add(peer.id);
    if (isNew) {
      peer.transactionBytes += size;
      var _ =
          pool.submit(transaction, false)
              .whenCompleteAsync((_, _) -> peer.transactionBytes -= size, loop);
    }
  }

  void broadcast(PackedTransaction transaction) {
    List<Peer> listeners = peers.where(peer -> peer.carriesTransactions() && !peer.isSyncing);
    if (listeners.isEmpty()) {
      return;
    }
    forgetOld();
    Set<Long> have = holdersOf(transaction);
    Bytes frame = new Message.Trx(transaction).toFrame();
    for (Peer peer : listeners) {
      // Blocks and votes come first on a link that is falling behind.
      if (!peer.wire.hasRoom()) {
        dropped.increment();
      } else if (have.add(peer.id)) {
        peer.send(frame);
      }
    }
  }

  private Set<Long> holdersOf(PackedTransaction transaction) {
    return seen.computeIfAbsent(
            transaction.id(),
            _ -> new Seen(loop.instant().plus(settings.dedupTime()), new HashSet<>(4)))
        .holders();
  }

  void forgetOld() {
    Instant now = loop.instant();
    while (!seen.isEmpty()
        && (seen.size() > MAX_REMEMBERED || seen.firstEntry().getValue().expires().isBefore(now))) {
      seen.pollFirstEntry();
    }
  }
}
