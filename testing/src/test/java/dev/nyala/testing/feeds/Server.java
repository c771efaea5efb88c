package dev.nyala.testing.feeds;

import java.util.List;
import tools.jackson.databind.JsonNode;

/** The other end of a feed, as {@link KillsTest} needs it. */
interface Server extends AutoCloseable {
  /** Make a node publish every action here. */
  List<String> flags();

  void kill() throws Exception;

  /** Returns when it serves again. */
  void restart() throws Exception;

  /**
   * What a consumer that follows the documented rules has, in order: each as {@link #describe}
   * gives it.
   */
  List<String> actionsThrough(long blockNum) throws Exception;

  default boolean carriesOnblock() {
    return true;
  }

  /** For actions' records. */
  static List<String> describe(List<JsonNode> actions, long lastBlock) {
    return actions.stream()
        .filter(action -> action.get("block_num").asLong() <= lastBlock)
        .map(
            action ->
                describe(
                    action.get("global_sequence"),
                    action.get("trx_id").asString(),
                    action.get("hex_data").asString()))
        .toList();
  }

  static String describe(Object globalSequence, String transactionId, String hexData) {
    return globalSequence + " " + transactionId + " " + hexData;
  }
}
