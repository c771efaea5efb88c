package dev.nyala.p2p;

import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.p2p.wire.Message;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/** Takes transactions from peers, and passes on those that ran here. */
final class TransactionRelay {
  /** What one peer may have waiting here; more are dropped, and counted. */
  private static final long MAX_BYTES_PER_PEER = 32 << 20;

  private static final int OVERHEAD_BYTES = 512;

  private final EventLoop loop;
  private final NetSettings settings;
  private final Peers peers;
  private final TransactionPool pool;
  private final SyncManager sync;
  private final LongAdder dropped;
  private final SeenTransactions seen;
  private final SharedBudget waiting = new SharedBudget(HeapWeight.BUDGET);

  TransactionRelay(
      EventLoop loop,
      NetSettings settings,
      Peers peers,
      TransactionPool pool,
      SyncManager sync,
      LongAdder dropped) {
    this.loop = loop;
    this.settings = settings;
    this.peers = peers;
    this.pool = pool;
    this.sync = sync;
    this.dropped = dropped;
    seen = new SeenTransactions(loop, settings.dedupTime(), HeapWeight.BUDGET);
  }

  void onTransaction(Peer peer, PackedTransaction transaction) {
    if (!settings.acceptsTransactions() || sync.isFarBehind()) {
      return;
    }
    long size =
        transaction.packedSize() + (long) transaction.canonicalTrx().size() + OVERHEAD_BYTES;
    long weight = HeapWeight.of(transaction);
    if (peer.load.transactionBytes + size > MAX_BYTES_PER_PEER
        || !waiting.isFairShare(peer.id, weight)) {
      dropped.increment();
      return;
    }
    forgetOld();
    boolean isNew = !seen.contains(transaction.id());
    seen.addHolder(transaction.id(), peer.id);
    if (isNew) {
      peer.load.transactionBytes += size;
      waiting.take(peer.id, weight);
      var _ =
          pool.submit(transaction, false)
              .whenCompleteAsync(
                  (_, _) -> {
                    peer.load.transactionBytes -= size;
                    waiting.release(peer.id, weight);
                  },
                  loop);
    }
  }

  void broadcast(PackedTransaction transaction) {
    List<Peer> listeners = peers.where(peer -> peer.carriesTransactions() && !peer.isSyncing);
    if (listeners.isEmpty()) {
      return;
    }
    forgetOld();
    Bytes frame = new Message.Trx(transaction).toFrame();
    for (Peer peer : listeners) {
      // Blocks and votes come first on a link that is falling behind.
      if (!peer.wire.hasRoom()) {
        dropped.increment();
      } else if (seen.addHolder(transaction.id(), peer.id)) {
        peer.send(frame);
      }
    }
  }

  void forgetOld() {
    seen.forgetOld();
  }
}
