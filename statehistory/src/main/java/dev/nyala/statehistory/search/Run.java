package dev.nyala.statehistory.search;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive sequence numbers of one term. The key has the first. The value has how many the term
 * had before it, and then the steps to the others, so a frequent term takes a byte for each action.
 *
 * @param sequences in ascending order
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and read in a search's inner loop.
record Run(long earlier, long[] sequences) {
  /** A search reads a whole run to find one number in it. */
  static final int MAX_BYTES = 192;

  static final Run NONE = new Run(0, new long[0]);

  static Run read(CheckpointStore.@Nullable Entry stored) {
    if (stored == null) {
      return NONE;
    }
    var in = new ByteReader(stored.value());
    long earlier = in.readVarUint32() << Integer.SIZE | in.readVarUint32();
    long[] sequences = new long[in.remaining() + 1];
    sequences[0] = stored.key().word(2);
    int count = 1;
    for (; in.hasRemaining(); count++) {
      sequences[count] = sequences[count - 1] + in.readVarUint32();
    }
    return new Run(
        earlier, count == sequences.length ? sequences : Arrays.copyOf(sequences, count));
  }

  /** How many the term has up to this run's end. */
  long count() {
    return earlier + sequences.length;
  }

  Run plus(long[] more) {
    long[] all = Arrays.copyOf(sequences, sequences.length + more.length);
    System.arraycopy(more, 0, all, sequences.length, more.length);
    return new Run(earlier, all);
  }

  /** Stores it, as several if it is too long for one. */
  void write(CheckpointStore.Batch changes, int space, Term term) {
    var value = new ByteWriter(MAX_BYTES + Long.BYTES);
    for (int first = 0, next; first < sequences.length; first = next) {
      long before = earlier + first;
      value.reset().writeVarUint32(before >>> Integer.SIZE).writeVarUint32(before & 0xFFFF_FFFFL);
      for (next = first + 1; next < sequences.length && value.size() < MAX_BYTES; next++) {
        long step = sequences[next] - sequences[next - 1];
        if (step >>> Integer.SIZE != 0) {
          break;
        }
        value.writeVarUint32(step);
      }
      changes.put(space, term.key(sequences[first]), value.toArray());
    }
  }
}
