package dev.nyala.testing.feeds;

import java.util.List;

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

  static String describe(Object globalSequence, String transactionId, String hexData) {
    return globalSequence + " " + transactionId + " " + hexData;
  }
}
