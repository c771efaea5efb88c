package dev.nyala.client;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.json.Json;
import java.time.Duration;

/** What {@code get_info} says of a chain. */
public record ChainInfo(
    Digest chainId,
    Digest headBlockId,
    TimePoint headBlockTime,
    Digest lastIrreversibleBlockId,
    String serverVersion) {
  static ChainInfo read(Json json) {
    return new ChainInfo(
        json.get("chain_id").digest(),
        json.get("head_block_id").digest(),
        TimePoint.of(json.get("head_block_time").text()),
        json.get("last_irreversible_block_id").digest(),
        json.get("server_full_version_string").text());
  }

  /** Counted from the head block, since this machine's clock may not be the chain's. */
  public TimePointSec expirationIn(Duration lifetime) {
    return TimePointSec.of(headBlockTime).plusSeconds(lifetime.toSeconds());
  }
}
