package dev.nyala.chain.execution.trace;

import dev.nyala.chainbase.ScratchMemory;
import dev.nyala.protocol.Bytes;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps the data of waiting inline actions and of traces, of which a transaction can make
 * gigabytes. It stays on the heap up to a budget for the block, and the rest goes to scratch
 * memory. Thread-safe.
 */
public final class PayloadStore {
  private final ScratchMemory scratch;
  private final AtomicLong heapBytes = new AtomicLong();

  public PayloadStore(ScratchMemory scratch) {
    this.scratch = scratch;
  }

  /** Returns the same bytes, in a form that may be kept. */
  public Bytes hold(Bytes payload) {
    if (!counts(payload)) {
      return payload;
    }
    if (heapBytes.addAndGet(payload.size()) <= scratch.heapBudget()) {
      return payload;
    }
    release(payload);
    return Bytes.wrap(scratch.copyOf(payload.segment()));
  }

  /** Notes that what {@link #hold} returned is no longer kept. */
  public void release(Bytes held) {
    if (counts(held)) {
      heapBytes.addAndGet(-held.size());
    }
  }

  private static boolean counts(Bytes payload) {
    return payload.size() >= ScratchMemory.PAYLOAD_BYTES_MIN && payload.isArray();
  }
}
