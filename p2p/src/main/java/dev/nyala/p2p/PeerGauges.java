package dev.nyala.p2p;

import java.util.Map;

/**
 * A connection as the metrics show it.
 *
 * @param shortId the start of the peer's node id
 * @param address what the peer calls itself
 */
public record PeerGauges(String shortId, String ip, String address, Map<Gauge, Long> values) {
  /** Each is named as in nodeos, after {@code nodeos_p2p_}. */
  public enum Gauge {
    CONNECTION_NUMBER("The connection's number in the log"),
    PORT("The peer's port"),
    ACCEPTING_BLOCKS("1 if the connection carries blocks"),
    LAST_RECEIVED_BLOCK("The last block that the peer sent"),
    FIRST_AVAILABLE_BLOCK("The peer's earliest block, if it has said"),
    LAST_AVAILABLE_BLOCK("The head in the peer's last handshake"),
    UNIQUE_FIRST_BLOCK_COUNT("Blocks that this peer was the first to bring"),
    LATENCY("The last ping's round trip, in nanoseconds"),
    BYTES_RECEIVED("Bytes from the peer"),
    LAST_BYTES_RECEIVED("When the last came, in nanoseconds since 1970"),
    BYTES_SENT("Bytes to the peer"),
    LAST_BYTES_SENT("When the last were sent, in nanoseconds since 1970"),
    BLOCK_SYNC_BYTES_RECEIVED("Bytes of blocks synced from the peer"),
    BLOCK_SYNC_BYTES_SENT("Bytes of blocks that the peer asked for"),
    BLOCK_SYNC_THROTTLING("1 while the rate cap holds the peer's sync back"),
    CONNECTION_START_TIME("When the connection opened, in nanoseconds since 1970");

    private final String help;

    Gauge(String help) {
      this.help = help;
    }

    public String help() {
      return help;
    }
  }
}
