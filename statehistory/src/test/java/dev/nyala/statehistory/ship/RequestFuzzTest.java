package dev.nyala.statehistory.ship;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.fuzz.Fuzz;
import dev.nyala.protocol.json.Json;
import dev.nyala.statehistory.ShipJson;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a state-history client sends. */
class RequestFuzzTest {
  private static final String BLOCKS =
      """
      {"start_block_num": 2, "end_block_num": 9, "max_messages_in_flight": 1,
       "have_positions": [{"block_num": 1, "block_id": "%s"}], "irreversible_only": 0,
       "fetch_block": 1, "fetch_traces": 0, "fetch_deltas": 1, "fetch_finality_data": 1}\
      """
          .formatted("01".repeat(32));

  @Test
  void requests() {
    Fuzz.run(
        "state-history requests",
        10_000,
        Stream.of(
                "[\"get_status_request_v0\", {}]",
                "[\"get_status_request_v1\", {}]",
                "[\"get_blocks_ack_request_v0\", {\"num_messages\": 5}]",
                "[\"get_blocks_request_v0\", " + BLOCKS + "]",
                "[\"get_blocks_request_v1\", " + BLOCKS + "]")
            .map(request -> ShipJson.ABI.pack("request", Json.parse(request)))
            .toList(),
        ChainException.class,
        input -> Request.read(new ByteReader(input)));
  }

  @Test
  void queries() {
    Fuzz.run(
        "state-history queries",
        10_000,
        Stream.of("/?contract=token,carol&behind=12", "/?action=token%3Atransfer&table=*:accounts")
            .map(Bytes::ofUtf8)
            .toList(),
        IllegalArgumentException.class,
        input -> StreamOptions.parse(input.toUtf8()));
  }
}
