package dev.nyala.statehistory.search;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.Arrays;

/**
 * Consecutive sequence numbers of one term. The key has the first, and the value the steps to the
 * others, so a frequent term takes a byte for each action.
 */
final class Run {
  /** A search reads a whole run to find one number in it. */
  static final int MAX_BYTES = 192;

  private Run() {}

  /** In ascending order. */
  static long[] read(CheckpointStore.Entry stored) {
    long[] sequences = new long[stored.value().length + 1];
    sequences[0] = stored.key().word(2);
    int count = 1;
    for (var in = new ByteReader(stored.value()); in.hasRemaining(); count++) {
      sequences[count] = sequences[count - 1] + in.readVarUint32();
    }
    return count == sequences.length ? sequences : Arrays.copyOf(sequences, count);
  }

  /** Stores ascending numbers, in as many runs as they need. */
  static void write(CheckpointStore.Batch changes, int space, Term term, long[] sequences) {
    var steps = new ByteWriter();
    for (int first = 0, next = 1; first < sequences.length; next++) {
      long step = next < sequences.length ? sequences[next] - sequences[next - 1] : Long.MAX_VALUE;
      if (step >>> Integer.SIZE != 0 || steps.size() >= MAX_BYTES) {
        changes.put(space, term.key(sequences[first]), steps.toArray());
        steps.reset();
        first = next;
      } else {
        steps.writeVarUint32(step);
      }
    }
  }
}
