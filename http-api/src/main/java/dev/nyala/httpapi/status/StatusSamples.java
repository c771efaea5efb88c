package dev.nyala.httpapi.status;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.consensus.finality.VoteStrength;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainView;
import dev.nyala.p2p.Network;
import dev.nyala.p2p.PeerStatus;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.json.JsonWriter;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * The node's last few minutes, sampled each second, so that a page has its plots as soon as it
 * opens. Thread-safe.
 */
final class StatusSamples implements ChainListener {
  private static final Duration INTERVAL = Duration.ofSeconds(1);
  private static final int MAX_SAMPLES = 180;
  private static final int MAX_TRANSACTIONS = 8;

  private record Sample(
      long headLagMillis,
      long finalityLag,
      long peers,
      long blocksBehind,
      long votePercent,
      long blocks,
      long transactions) {}

  private record Recent(long blockNum, TransactionReceipt receipt) {}

  private final Chain chain;
  private final Network network;
  private final Deque<Sample> samples = new ArrayDeque<>();
  private final Deque<Recent> recent = new ArrayDeque<>();
  private long blocks;
  private long transactions;
  private long votePercent;

  StatusSamples(Chain chain, Network network) {
    this.chain = chain;
    this.network = network;
  }

  /** On the side loop, which goes on while a block is executed. */
  void start() {
    chain
        .runtime()
        .sideLoop()
        .schedule(
            INTERVAL,
            () -> {
              var _ = network.controls().connections().thenAccept(this::sample);
              start();
            });
  }

  /** The highest block that the node holds, is fetching, or has heard of from a peer. */
  static long syncTarget(ChainView view, Network network, List<PeerStatus> peers) {
    long target = Math.max(view.forkHead().blockNum(), network.syncTarget());
    for (PeerStatus peer : peers) {
      if (!peer.remote().isEmpty() && !peer.isConnecting()) {
        target = Math.max(target, peer.hello().headNum());
      }
    }
    return target > view.head().blockNum() ? target : 0;
  }

  @Override
  public synchronized void onBlockApplied(AppliedBlock applied) {
    List<TransactionReceipt> receipts = applied.block().transactions();
    blocks++;
    transactions += receipts.size();
    for (TransactionReceipt receipt :
        receipts.subList(Math.max(0, receipts.size() - MAX_TRANSACTIONS), receipts.size())) {
      keep(recent, new Recent(applied.state().blockNum(), receipt), MAX_TRANSACTIONS);
    }
    VerifiableQc certificate = applied.state().certificate();
    votePercent = certificate == null ? 0 : votedPercent(certificate.parts().getFirst());
  }

  @Override
  public synchronized void onBlocksUndone(List<BlockState> undone) {
    recent.removeIf(each -> each.blockNum() >= undone.getFirst().blockNum());
  }

  private static long votedPercent(VerifiableQc.Part part) {
    List<FinalizerAuthority> finalizers = part.policy().finalizers();
    double voted = 0;
    double total = 0;
    for (int i = 0; i < finalizers.size(); i++) {
      double weight = (double) (finalizers.get(i).weight() & Long.MAX_VALUE);
      total += weight;
      voted += VoteStrength.in(part.votes(), i) == VoteStrength.ABSENT ? 0 : weight;
    }
    return Math.round(100 * voted / total);
  }

  private synchronized void sample(List<PeerStatus> peers) {
    ChainView view = chain.view();
    long head = view.head().blockNum();
    long lag = chain.runtime().loop().millis() - view.head().timestamp().toTimePoint().millis();
    keep(
        samples,
        new Sample(
            Math.max(0, lag),
            head - view.irreversible().blockNum(),
            network.controls().clients() + network.controls().dialledPeers(),
            Math.max(0, syncTarget(view, network, peers) - head),
            votePercent,
            blocks,
            transactions),
        MAX_SAMPLES);
    blocks = 0;
    transactions = 0;
  }

  private static <T> void keep(Deque<T> newest, T item, int max) {
    if (newest.size() == max) {
      newest.removeFirst();
    }
    newest.addLast(item);
  }

  synchronized void writeFields(JsonWriter out) {
    out.key("samples")
        .array(
            samples,
            (to, sample) ->
                to.beginObject()
                    .field("head_lag_ms", sample.headLagMillis())
                    .field("finality_lag_blocks", sample.finalityLag())
                    .field("peers", sample.peers())
                    .field("blocks_behind", sample.blocksBehind())
                    .field("vote_percent", sample.votePercent())
                    .field("blocks", sample.blocks())
                    .field("transactions", sample.transactions())
                    .endObject());
    out.key("recent_transactions")
        .array(
            recent.reversed(),
            (to, each) ->
                to.beginObject()
                    .field("id", each.receipt().id())
                    .field("block_num", each.blockNum())
                    .field("action", firstAction(each.receipt()))
                    .field("cpu_usage_us", each.receipt().cpuUsageUs())
                    .endObject());
  }

  private static String firstAction(TransactionReceipt receipt) {
    return receipt instanceof TransactionReceipt.Packed packed
        ? packed.trx().transaction().actions().stream()
            .findFirst()
            .map(action -> action.account() + "::" + action.name())
            .orElse("")
        : "deferred";
  }
}
