package dev.nyala.feeds.zeromq;

import dev.nyala.protocol.Digest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;

/**
 * The blocks that were sent, but may not have arrived or may yet be undone. ZeroMQ has no
 * acknowledgements, so age stands in for one.
 */
final class ResendWindow {
  /**
   * A block that was sent.
   *
   * @param digest its header's, if the node has that
   */
  record Sent(Digest id, Optional<Digest> digest, long messages) {}

  private final long maxMessages;
  private final long maxBlocks;
  private final Deque<Sent> irreversible = new ArrayDeque<>();
  private final Deque<Sent> reversible = new ArrayDeque<>();
  private long messages;

  ResendWindow(long maxMessages, long maxBlocks) {
    this.maxMessages = maxMessages;
    this.maxBlocks = maxBlocks;
  }

  void add(Sent block) {
    reversible.add(block);
    messages += block.messages();
  }

  Optional<Sent> oldestReversible() {
    return Optional.ofNullable(reversible.peek());
  }

  void finalizeOldest() {
    irreversible.add(reversible.pop());
  }

  void undoAfter(long blockNum) {
    while (!reversible.isEmpty() && reversible.getLast().id().blockNum() > blockNum) {
      messages -= reversible.removeLast().messages();
    }
  }

  /**
   * Forgets the blocks that count as received, and returns the last of them if there are new ones.
   */
  Optional<Digest> release() {
    Optional<Digest> last = Optional.empty();
    while (!irreversible.isEmpty()
        && (messages - irreversible.getFirst().messages() >= maxMessages
            || irreversible.size() + reversible.size() > maxBlocks)) {
      Sent block = irreversible.pop();
      messages -= block.messages();
      last = Optional.of(block.id());
    }
    return last;
  }
}
