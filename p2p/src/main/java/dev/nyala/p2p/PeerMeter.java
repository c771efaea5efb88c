package dev.nyala.p2p;

import dev.nyala.p2p.PeerGauges.Gauge;
import java.time.Instant;
import java.util.EnumMap;

/** What has passed over one connection, and when, for the metrics and the timeouts. */
final class PeerMeter {
  private final Instant opened;
  private long bytesReceived;
  private long bytesSent;
  private Instant lastReceived = Instant.EPOCH;
  private Instant lastSent = Instant.EPOCH;

  long syncBytesReceived;
  long syncBytesSent;
  long earliestBlock;
  long lastBlockReceived;
  long blocksBroughtFirst;
  long roundTripNanos;

  /** Messages that come before the peer is admitted do not count. */
  Instant lastHeard;

  Instant lastBlockTraffic;
  Instant lastVote = Instant.EPOCH;

  PeerMeter(Instant opened) {
    this.opened = opened;
    lastHeard = opened;
    lastBlockTraffic = opened;
  }

  void onReceived(long bytes, Instant now) {
    bytesReceived += bytes;
    lastReceived = now;
  }

  void onSent(long bytes, Instant now) {
    bytesSent += bytes;
    lastSent = now;
  }

  static PeerGauges read(Peer peer) {
    PeerMeter meter = peer.meter;
    var values = new EnumMap<Gauge, Long>(Gauge.class);
    values.put(Gauge.CONNECTION_NUMBER, peer.id);
    values.put(Gauge.PORT, (long) peer.wire.remote().port());
    values.put(Gauge.ACCEPTING_BLOCKS, peer.carriesBlocks() ? 1L : 0L);
    values.put(Gauge.LAST_RECEIVED_BLOCK, meter.lastBlockReceived);
    values.put(Gauge.FIRST_AVAILABLE_BLOCK, meter.earliestBlock);
    values.put(Gauge.LAST_AVAILABLE_BLOCK, peer.theirs.headNum());
    values.put(Gauge.UNIQUE_FIRST_BLOCK_COUNT, meter.blocksBroughtFirst);
    values.put(Gauge.LATENCY, meter.roundTripNanos);
    values.put(Gauge.BYTES_RECEIVED, meter.bytesReceived);
    values.put(Gauge.LAST_BYTES_RECEIVED, Handshakes.nanos(meter.lastReceived));
    values.put(Gauge.BYTES_SENT, meter.bytesSent);
    values.put(Gauge.LAST_BYTES_SENT, Handshakes.nanos(meter.lastSent));
    values.put(Gauge.BLOCK_SYNC_BYTES_RECEIVED, meter.syncBytesReceived);
    values.put(Gauge.BLOCK_SYNC_BYTES_SENT, meter.syncBytesSent);
    values.put(
        Gauge.BLOCK_SYNC_THROTTLING, peer.isBeingServed && peer.syncBytesPerSecond > 0 ? 1L : 0L);
    values.put(Gauge.CONNECTION_START_TIME, Handshakes.nanos(meter.opened));
    return new PeerGauges(
        Peer.shortId(peer.theirs.nodeId()),
        peer.wire.remote().host(),
        peer.theirs.address(),
        values);
  }
}
